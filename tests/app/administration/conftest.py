import json
import sys
from dataclasses import dataclass

import pytest

from app.cli import main

LIST = """姓名,單位,分機,職稱
王小明,資訊工程學系,62501,教授
陳怡君,資訊工程學系,62502,助教
陳怡君,生活輔導組,0123,組員
John,生活輔導組,50120,
"""


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(monkeypatch, capsys):
    """Runs the command in this process, which is far quicker than starting another."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["chahao", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        out, err = capsys.readouterr()
        code = ending.value.code
        return Result(1, out, err + code) if isinstance(code, str) else Result(code or 0, out, err)

    return run


@pytest.fixture
def imported(run, tmp_path):
    (tmp_path / "list.csv").write_text(LIST, encoding="utf-8")
    return run("import", "list.csv")
