"""SQLite and DuckDB files, and databases behind a SQLAlchemy URL. Every connection is read-only."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from relfci_asp.errors import InputError, optional_module
from relfci_asp.sources.columns.table import Names, Readers, Reference, Table, check_size, clean_name
from relfci_asp.sources.readers.labels import source_label

_BATCH = 100_000
_SECONDS_TO_CONNECT = 10
Keys = tuple[Names, list[Reference]]  # a table's primary key and its foreign keys


def sqlite_readers(path: Path, stack: ExitStack) -> Readers:
    guard = partial(_reported, str(path), sqlite3.Error)
    with guard():
        uri = f"{path.resolve().as_uri()}?mode=ro"
        connection = stack.enter_context(closing(sqlite3.connect(uri, uri=True)))
        connection.text_factory = lambda raw: raw.decode(errors="backslashreplace")
        listed = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()

    def primary_key(table: str) -> Names:
        query = "SELECT name FROM pragma_table_info(?) WHERE pk > 0 ORDER BY pk"
        return tuple(name for (name,) in connection.execute(query, [table]))

    def keys(table: str) -> Keys:
        query = 'SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq'
        pairs = defaultdict(list)
        for number, target, *pair in connection.execute(query, [table]):
            pairs[number, target].append(pair)
        references = []
        for (_, target), columns in pairs.items():
            own, other = zip(*columns)
            references.append(Reference(table, own, target, other if all(other) else primary_key(target)))
        return primary_key(table), references

    names = [name for (name,) in listed if not name.startswith("sqlite_")]
    return _readers(str(path), names, _quoted, lambda sql: _fetched(connection.execute(sql)), keys, guard)


def duckdb_readers(path: Path, stack: ExitStack) -> Readers:
    duckdb = optional_module("duckdb", "databases", "Reading a DuckDB file")
    guard = partial(_reported, str(path), duckdb.Error)
    here = "database_name = current_database() AND schema_name = current_schema()"
    with guard():
        options = {"enable_external_access": False}
        connection = stack.enter_context(duckdb.connect(str(path.resolve()), read_only=True, config=options))
        names = [
            name for (name,) in connection.execute(f"FROM duckdb_tables() SELECT table_name WHERE {here}").fetchall()
        ]

    def keys(table: str) -> Keys:
        rows = connection.execute(
            "SELECT constraint_type, constraint_column_names, referenced_table, referenced_column_names "
            f"FROM duckdb_constraints() WHERE {here} AND table_name = ?",
            [table],
        ).fetchall()
        return next((tuple(own) for kind, own, _, _ in rows if kind == "PRIMARY KEY"), ()), [
            Reference(table, tuple(own), target, tuple(other))
            for kind, own, target, other in rows
            if kind == "FOREIGN KEY"
        ]

    return _readers(str(path), names, _quoted, lambda sql: connection.execute(sql).df(), keys, guard)


def url_readers(source: Any, stack: ExitStack) -> Readers:
    sqlalchemy = optional_module("sqlalchemy", "databases", "Reading from a database URL")
    label = source_label(source)
    try:
        url = sqlalchemy.make_url(source.strip() if isinstance(source, str) else source)
        if "@" in f"{url.host}{url.database}" and url.host:
            raise ValueError("part of a password would be taken for the host")
    except (sqlalchemy.exc.ArgumentError, ValueError):
        raise InputError(
            f"{label}: is not a valid database URL; write dialect://user:password@host:port/database, "
            "with any @ in the password as %40"
        ) from None
    backend = url.get_backend_name()
    if backend in ("http", "https", "ftp", "file", "s3", "gs"):
        raise InputError(f"{label}: only databases are read by URL; give the path of a local file")
    if backend in ("sqlite", "duckdb"):
        path = Path((url.database or "").removeprefix("file:"))
        if not path.is_file():
            raise InputError(f"{label}: there is no such file")
        return (sqlite_readers if backend == "sqlite" else duckdb_readers)(path, stack)
    options = {}
    if backend in ("postgres", "postgresql"):
        url = url.set(drivername="postgresql+" + (url.drivername.partition("+")[2] or "psycopg"))
        options = {"postgresql_readonly": True, "isolation_level": "REPEATABLE READ"}
        if "psycopg" in url.drivername and "connect_timeout" not in url.query:
            url = url.update_query_dict({"connect_timeout": str(_SECONDS_TO_CONNECT)})
    secrets = [
        url.password,
        *(
            value
            for key, values in url.normalized_query.items()
            for value in values
            if re.search("(?i)pass|pwd|secret|token|key|odbc", key)
        ),
    ]
    # Drivers raise errors of their own, and any of them may quote the URL.
    guard = partial(_reported, label, Exception, tuple(str(secret) for secret in secrets if secret))
    with guard():
        engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
        connection = stack.enter_context(engine.connect()).execution_options(**options)
        if backend in ("mysql", "mariadb"):
            connection.exec_driver_sql("START TRANSACTION READ ONLY")
        inspector = sqlalchemy.inspect(connection)
        names = inspector.get_table_names()

    def keys(table: str) -> Keys:
        return tuple(inspector.get_pk_constraint(table)["constrained_columns"]), [
            Reference(
                table,
                tuple(each["constrained_columns"]),
                each["referred_table"],
                tuple(each["referred_columns"]),
            )
            for each in inspector.get_foreign_keys(table)
            if not each["referred_schema"]
        ]

    def fetch(sql: str) -> pd.DataFrame:
        result = connection.exec_driver_sql(sql, execution_options={"stream_results": True})
        return _fetched(result, list(result.keys()))

    return _readers(label, names, engine.dialect.identifier_preparer.quote_identifier, fetch, keys, guard)


def _readers(
    label: str,
    names: list[str],
    quote: Callable[[str], str],
    fetch: Callable[[str], pd.DataFrame],
    keys: Callable[[str], Keys],
    guard: Callable[[], AbstractContextManager[None]],
) -> Readers:
    def read(name: str) -> Table:
        place = f"{label}, table {name}"
        with guard():
            width = fetch(f"SELECT * FROM {quote(name)} WHERE 1 = 0").shape[1]
            check_size(place, int(fetch(f"SELECT COUNT(*) FROM {quote(name)}").iat[0, 0]), width)
            table = Table(place, fetch(f"SELECT * FROM {quote(name)}"))
            primary_key, table.references = keys(name)
        table.primary_key = tuple(map(table.find, primary_key))
        return table

    return {clean_name(name): partial(read, name) for name in names}


def _fetched(cursor: Any, names: list[str] | None = None) -> pd.DataFrame:
    """A query's rows, packed into arrays batch by batch."""
    names = [column[0] for column in cursor.description] if names is None else names
    batches = []
    while rows := cursor.fetchmany(_BATCH):
        batches.append(pd.DataFrame({at: _packed(values) for at, values in enumerate(zip(*rows))}))
    return pd.concat(batches, ignore_index=True).set_axis(names, axis=1) if batches else pd.DataFrame(columns=names)


def _packed(values: tuple[object, ...]) -> pd.Series:
    series = pd.Series(values, dtype=object)
    kind = {"integer": "Int64", "floating": "float64", "empty": "Int64"}.get(pd.api.types.infer_dtype(series))
    return series.astype(kind) if kind else series


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@contextmanager
def _reported(label: str, errors: type[Exception], secrets: tuple[str, ...] = ()) -> Iterator[None]:
    """Turn a driver's error into a message without the secrets."""
    try:
        yield
    except InputError:
        raise
    except errors as error:
        cause = str(getattr(error, "orig", None) or error).strip().partition("\n")[0]
        if isinstance(error, ImportError):
            cause += '; install the driver (the extra "databases" has the one for PostgreSQL)'
        for secret in sorted(secrets, key=len, reverse=True):
            cause = cause.replace(secret, "***")
        raise InputError(f"{label}: cannot be read: {cause}") from None
