"""Causal discovery on relational data with hidden common causes."""
