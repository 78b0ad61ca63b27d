"""Finds adjacencies and the test results that the rules need. It sees a test only through its answers."""
