"""Reading linked tables from files, databases and DataFrames."""

from relfci_asp.sources.labels import source_label
from relfci_asp.sources.loading import describe_schema, load_tables

__all__ = ["describe_schema", "load_tables", "source_label"]
