"""Checks of the rules against a truth that is computed without them."""
