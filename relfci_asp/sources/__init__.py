"""Reading linked tables from files, databases and DataFrames."""

from relfci_asp.sources.labels import source_label
from relfci_asp.sources.loading import load_tables

__all__ = ["load_tables", "source_label"]
