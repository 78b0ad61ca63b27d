"""Reading files, databases and frames."""
