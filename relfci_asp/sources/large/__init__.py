"""Tables too large for memory: DuckDB splits them into blocks that keep linked rows together."""
