"""The jobs. The window, the command line and Python all start them here."""
