"""What PostgreSQL needs beyond SQLAlchemy."""

from typing import Any

from relfci_asp.sources.readers.sql import Stored

# A partition's rows are read through its parent, so it is not listed.
_LISTING = """
SELECT nullif(nspname, current_schema()), relname, relkind IN ('v', 'm'),
    CASE WHEN NOT (has_schema_privilege(relnamespace, 'USAGE') AND has_table_privilege(pg_class.oid, 'SELECT'))
            THEN 'this user may not read it'
        WHEN EXISTS (SELECT FROM pg_inherits WHERE inhrelid = pg_class.oid) THEN 'its parent table holds its rows'
        ELSE '' END
FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
WHERE relkind IN ('r', 'p', 'v', 'm') AND NOT relispartition AND nspname !~ '^(pg_|information_schema$)'
"""


def stored_tables(connection: Any) -> list[Stored]:
    return [Stored(*row) for row in connection.exec_driver_sql(_LISTING)]


def empty_infinite_dates(connection: Any) -> None:
    """psycopg refuses the dates `infinity` and `-infinity`, which stand for "not yet" and "always"."""
    adapters = getattr(connection.connection.driver_connection, "adapters", None)
    if adapters is None:  # another driver
        return
    from psycopg.types import datetime as loaders

    def emptying(loader: Any) -> type:
        def load(self: Any, data: Any) -> Any:
            return None if bytes(data).endswith(b"infinity") else loader.load(self, data)

        return type(loader.__name__, (loader,), {"load": load})

    adapters.register_loader("date", emptying(loaders.DateLoader))
    adapters.register_loader("timestamp", emptying(loaders.TimestampLoader))
    adapters.register_loader("timestamptz", emptying(loaders.TimestamptzLoader))
