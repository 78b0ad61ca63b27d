"""Inferring a schema for tables that come without one."""
