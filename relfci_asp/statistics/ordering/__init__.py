"""A second opinion on the tests: how well each order of the attributes explains the data."""
