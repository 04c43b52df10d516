"""Independent references and made-up data for the tests."""
