"""The menu items and the tool bar that act on an open project, a module for each menu."""
