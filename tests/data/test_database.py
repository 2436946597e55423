from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text

from data import schema
from data.database import Database
from data.errors import DataError, NoDatabaseError
from data.migrations import configuration


def test_migrations_make_the_tables_that_the_code_expects(database):
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        assert ScriptDirectory.from_config(configuration(connection)).get_current_head() == schema.VERSION


def test_database_of_a_newer_version_is_left_alone(database, url):
    with database.writing() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(DataError, match="newer chahao"):
        Database(url)


def test_several_open_an_empty_database_at_once(url):
    def revision(_):
        with Database(url) as database:
            return database.revision()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(revision, range(4))) == [0] * 4


def test_connection_recovers_when_the_server_returns(postgresql):
    with Database(postgresql.new_database().replace("chahao@", "chahao:hunter2@") + "?password=hunter2") as database:
        postgresql.stop()
        try:
            with pytest.raises(DataError, match="cannot be used") as error:
                database.revision()
        finally:
            postgresql.start()
        assert "hunter2" not in str(error.value)
        assert database.revision() == 0


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("chahao.db", "not a URL"),
        ("sqlite://chahao.db", "not supported"),
        ("mysql://user:hunter2@127.0.0.1/names", "not supported"),
        ("sqlite:///absent/chahao.db", "does not exist"),
        ("sqlite:///notes.txt", "not a database"),
    ],
)
def test_unusable_address(tmp_path, address, message):
    (tmp_path / "notes.txt").write_text("Not a database, and long enough to have been one.\n" * 9)
    with pytest.raises(DataError, match=message) as error:
        Database(address)
    assert "hunter2" not in str(error.value)


def test_reading_does_not_create_a_file(tmp_path):
    with pytest.raises(NoDatabaseError, match="chahao import"):
        Database("sqlite:///chahao.db", create=False)
    assert not list(tmp_path.iterdir())
