"""The result of a discovery, and its saved form."""
