"""One module a pane. Panes meet only through the state."""
