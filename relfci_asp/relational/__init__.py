"""Schemas, paths, models and their graphs. Imports neither clingo nor pandas."""
