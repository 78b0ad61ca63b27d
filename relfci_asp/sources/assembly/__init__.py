"""Assembling a dataset from tables and a layout, less the columns that others determine."""
