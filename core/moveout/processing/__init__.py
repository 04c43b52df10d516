"""What is done to the traces of a line before they are scanned or stacked."""
