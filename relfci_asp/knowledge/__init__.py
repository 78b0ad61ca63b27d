"""Background knowledge about attribute classes."""
