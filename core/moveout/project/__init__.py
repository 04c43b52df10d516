"""The project file: one SQLite database that every edit is committed to."""
