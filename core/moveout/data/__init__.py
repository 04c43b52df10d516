"""What seismic data are made of: axes, units, gathers and the survey that indexes them."""
