"""Wells: their places on the line, their misties, and the δ that those give."""
