from itertools import count

import pytest

from data.database import Database
from data.history import commit
from data.importing import plan_import
from data.lists.reading import Hints, read_list
from data.store import read_contents
from tests.data.postgresql import running_server


@pytest.fixture(scope="session")
def postgresql():
    with running_server() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    """Of an empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'test.db'}"
    return request.getfixturevalue("postgresql").new_database()


@pytest.fixture
def database(url):
    with Database(url) as opened:
        yield opened


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a list file."""
    numbers = count()

    def read(content, **hints):
        path = tmp_path / f"list{next(numbers)}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_list(path, Hints(**hints))

    return read


class Office:
    """A database, used as the commands use it."""

    def __init__(self, database, read):
        self.database, self._read = database, read

    @property
    def contents(self):
        return read_contents(self.database)

    @property
    def cards(self):
        return [entry.card for entry in self.contents.current_entries()]

    def load(self, text, **options):
        return self.change(lambda contents: plan_import(contents, self._read(text), "import", **options))

    def change(self, plan):
        change = plan(self.contents)
        commit(self.database, change)
        return change


@pytest.fixture
def office(database, read):
    return Office(database, read)
