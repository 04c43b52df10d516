"""Finding statics from the data, and moving results to a flat datum."""
