from contextlib import ExitStack

import pytest

from tests.app.server.running import Server, load
from tests.data.postgresql import running_server
from tests.telephony.conftest import phone  # noqa: F401

OFFICE = "name,department,extension\n王小明,資訊工程學系,62501\n林志明,電機工程學系,62301\n"


@pytest.fixture
def office(tmp_path):
    """A small phone list."""
    path = tmp_path / "office.csv"
    path.write_text(OFFICE, encoding="utf-8")
    return path


@pytest.fixture
def database(tmp_path, office):
    url = f"sqlite:///{tmp_path / 'chahao.db'}"
    load(url, office)
    return url


@pytest.fixture
def serve(tmp_path):
    """Starts servers without waiting for them. Extension 9 is their operator."""
    pytest.importorskip("pjsua2")
    with ExitStack() as running:

        def start(database, *flags, **settings):
            usual = {"recognition__model": "compact", "dialog__operator": "9", "dialog__answer_seconds": 30}
            usual["server__admit_by_lag"] = False  # Other tests are using the CPU.
            return running.enter_context(Server(tmp_path, database, *flags, **usual | settings))

        yield start


@pytest.fixture(scope="package")
def postgresql():
    with running_server() as server:
        yield server
