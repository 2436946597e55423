"""The connection to SQLite or PostgreSQL."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Self

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, event, inspect, make_url, select, text
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from data import schema
from data.errors import DataError, NoDatabaseError

_PATIENCE_SECONDS = 4
"""How long an unreachable server, or another writer of a SQLite file, is waited for before that is an error."""
_POSTGRESQL_DEFAULTS = {
    "connect_timeout": str(_PATIENCE_SECONDS),
    "tcp_user_timeout": str(_PATIENCE_SECONDS * 1000),
    "keepalives_idle": "2",
    "keepalives_interval": "1",
    "client_encoding": "utf8",
}
_MIGRATION_LOCK = 0x63686168616F
_EXAMPLES = "such as sqlite:///chahao.db or postgresql://USER@HOST/NAME"


class Database:
    """Opening brings the tables up to date. It may be shared by threads, and reconnects by itself."""

    def __init__(self, url: str, *, create: bool = True, impatient: bool = False) -> None:
        """`impatient`, a lock in PostgreSQL is waited for no longer than one in SQLite."""
        self._url, self._impatient = _parse(url), impatient
        if self._url.get_backend_name() == "sqlite":
            _check_file(self._url, create)
        self._engine = _make_engine(self._url)
        try:
            self._migrate()
        except DataError:
            self.close()
            raise
        if self._url.get_backend_name() == "sqlite":
            # SQLite would make an empty file in the place of one that has been deleted.
            event.listen(self._engine, "do_connect", lambda *_: _check_file(self._url, create=False))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __str__(self) -> str:
        """Without the password, which may be in the query too."""
        return self._url.set(query={}).render_as_string(hide_password=True)

    def close(self) -> None:
        self._engine.dispose()

    def revision(self) -> int:
        """A number that rises whenever the directory changes."""
        with self.reading() as connection:
            revision: int = connection.execute(select(schema.state.c.revision)).scalar_one()
        return revision

    def version(self) -> tuple[int, datetime | None]:
        """The revision and when it was made, which also tells a database from another that has taken its place."""
        made = select(schema.changes.c.made_at).order_by(schema.changes.c.revision.desc()).limit(1)
        with self.reading() as connection:
            return connection.execute(select(schema.state.c.revision)).scalar_one(), connection.scalar(made)

    def reading(self) -> AbstractContextManager[Connection]:
        """Everything read in it is of one moment, whatever is being written meanwhile."""
        return self._transaction("BEGIN", "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")

    def writing(self) -> AbstractContextManager[Connection]:
        """Everything written in it is kept, or nothing is."""
        return self._transaction("BEGIN IMMEDIATE", "SET TRANSACTION ISOLATION LEVEL READ COMMITTED")

    def drop_old_pages(self) -> None:
        """SQLite's write-ahead log holds copies of deleted rows until it is emptied. PostgreSQL vacuums by itself."""
        if self._engine.dialect.name == "sqlite":
            with self._connected() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def _transaction(self, on_sqlite: str, on_postgresql: str) -> Iterator[Connection]:
        with self._connected() as connection:
            connection.exec_driver_sql(on_sqlite if connection.dialect.name == "sqlite" else on_postgresql)
            if self._impatient and connection.dialect.name == "postgresql":
                connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{_PATIENCE_SECONDS}s'")
            yield connection

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                yield connection
        except SQLAlchemyError as error:
            cause = str(getattr(error, "orig", None) or error).strip().partition("\n")[0]
            raise DataError(f"the database {self} cannot be used: {cause}") from None

    def _migrate(self) -> None:
        with self.reading() as connection:
            stamped = inspect(connection).has_table("alembic_version")
            if stamped and connection.scalar(text("SELECT version_num FROM alembic_version")) == schema.VERSION:
                return
        from data.migrations import upgrade

        with self.writing() as connection:
            if connection.dialect.name == "postgresql":
                # Several servers may start at once on an empty database.
                connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
            upgrade(connection)


def in_utc(moment: datetime) -> datetime:
    """SQLite drops the time zone, so times go in as UTC and come out naive."""
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _parse(address: str) -> URL:
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        raise DataError(f"the setting `database` is not a URL; write one {_EXAMPLES}") from None
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg", query=_POSTGRESQL_DEFAULTS | dict(url.query))
    if url.drivername not in ("sqlite", "sqlite+pysqlite") or url.host:
        raise DataError(f"a database at {url.drivername}://{url.host or ''} is not supported; use one {_EXAMPLES}")
    return url


def _in_memory(url: URL) -> bool:
    return url.database in (None, "", ":memory:")


def _check_file(url: URL, create: bool) -> None:
    if _in_memory(url):
        return
    file = Path(str(url.database)).absolute()
    if not create and not file.exists():
        raise NoDatabaseError(f"there is no database at {file}; load a phone list with `chahao import FILE`")
    if not file.parent.is_dir():
        raise DataError(
            f"the database's folder {file.parent} does not exist; make it, or change the setting `database`"
        )


def _make_engine(url: URL) -> Engine:
    make = partial(create_engine, url, json_serializer=_to_json, json_deserializer=_from_json)
    if url.get_backend_name() == "sqlite":
        # A connection that was kept would go on using a file that has been replaced, and leave its log to the new one.
        pooling = {} if _in_memory(url) else {"poolclass": NullPool}
        engine = make(connect_args={"timeout": _PATIENCE_SECONDS}, **pooling)
        event.listen(engine, "connect", _prepare_sqlite)
        return engine
    try:
        return make(pool_pre_ping=True, pool_timeout=_PATIENCE_SECONDS)
    except ImportError:
        raise DataError("PostgreSQL needs its driver: pip install 'psycopg[binary]'") from None


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    # The driver's own transactions leave out reads and table definitions, so we begin ours.
    connection.isolation_level = None
    # With a write-ahead log, servers go on reading during an import.
    # The mode is kept in the file, so it is no matter if another process is setting it at this moment.
    with suppress(sqlite3.OperationalError):
        connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA foreign_keys = ON")
    # A purged recording must not stay behind in free pages.
    connection.execute("PRAGMA secure_delete = ON")


_encode = json.JSONEncoder(ensure_ascii=False).encode


def _to_json(value: object) -> str:
    """Nearly every list of aliases and corrections is empty, and the encoder is slow to start."""
    return "[]" if value == () else "{}" if value == {} else _encode(value)


def _from_json(stored: str | bytes) -> object:
    return [] if stored == "[]" else {} if stored == "{}" else json.loads(stored)
