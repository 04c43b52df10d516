"""The command line: words become keywords of the public functions, whose results are saved."""
