"""Post-stack depth migration."""
