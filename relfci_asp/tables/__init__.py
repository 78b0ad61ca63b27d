"""Linked tables in memory, as the readers deliver them and the statistics use them."""
