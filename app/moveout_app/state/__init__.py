"""The open project, and what all panes share. No widgets."""
