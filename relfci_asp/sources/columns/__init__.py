"""Typing cells: a table's columns as numbers, dates or text, and as keys."""
