"""From time to depth: the CRS stack, NIP-wave tomography and depth migration."""
