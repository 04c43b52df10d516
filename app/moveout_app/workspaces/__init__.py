"""One package for each job, each with a `PLUGIN` that the shell finds by itself."""
