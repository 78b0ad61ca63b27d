"""Measurements of speed, accuracy and completeness. Each module has a `run` that returns its figures."""
