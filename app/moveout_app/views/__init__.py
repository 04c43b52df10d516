"""What panes are built from: plots, gestures and fields."""
