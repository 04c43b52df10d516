"""Reading and writing files: SEG-Y, SU and picks."""
