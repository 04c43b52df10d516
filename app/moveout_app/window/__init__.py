"""The main window, and what holds its panes together."""
