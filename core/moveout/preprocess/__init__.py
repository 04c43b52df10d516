"""What is done to the traces before they are scanned or stacked."""
