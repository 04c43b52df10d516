"""Icons and style sheets, as a package so that they are found the same way everywhere."""
