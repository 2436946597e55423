import io
import re

import pytest
import soundfile
from starlette.testclient import TestClient

from app.console.access import Access
from app.console.application import make_application
from app.console.guard import Perimeter
from app.console.office import Office
from app.settings import Settings
from app.settings.folders import password_file
from tests.app.server.running import load

ORIGIN = "http://127.0.0.1:8560"
LIST = "姓名,單位,分機,職稱\n王小明,資訊工程學系,62501,教授\n曾志樂,會計室,62301,主任\n"


def wav(samples):
    file = io.BytesIO()
    soundfile.write(file, samples, 8000, format="WAV")
    return file.getvalue()


class Clerk(TestClient):
    """Has come in by the link, and sends forms as the console's own pages do."""

    def __init__(self, application):
        super().__init__(application, ORIGIN, headers={"Origin": ORIGIN})
        self.token = self.hidden(self.get("/", params={"secret": application.state.access.secret}), "token")

    @staticmethod
    def hidden(page, name):
        return re.search(f'name="{name}" value="([^"]*)"', page.text)[1]

    def submit(self, path, file=None, **fields):
        return self.post(path, data={"token": self.token} | fields, files=file and {"file": file})


@pytest.fixture
def settings(tmp_path):
    (tmp_path / "list.csv").write_text(LIST, encoding="utf-8")
    load("sqlite:///chahao.db", tmp_path / "list.csv")
    server = {"state_folder": tmp_path / "state", "monitor": ""}
    return Settings(server=server, recognition={"model": "compact"}, calls={"record": True}, console={"calls": 1})


@pytest.fixture
def application(settings):
    return make_application(Office(settings), Access(password_file(settings), True), Perimeter([ORIGIN], 1_000_000))


@pytest.fixture
def clerk(application):
    return Clerk(application)
