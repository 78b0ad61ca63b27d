"""The stages joined up: from a source and options to a result."""
