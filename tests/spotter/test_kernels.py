import os
import subprocess
import sys

import pytest

from tests.conftest import ROOT

PROGRAM = """
from spotter.kernels import kernel

@kernel()
def double(x):
    return 2 * x

print(double(21))
"""


@pytest.mark.parametrize("cache", [None, "file/cache"])
def test_with_nowhere_usual_to_keep_compiled_code(tmp_path, cache):
    """Files stand where the folders would be, since root can write anywhere else."""
    (tmp_path / "program.py").write_text(PROGRAM)
    for name in ("__pycache__", "file"):
        (tmp_path / name).touch()
    (tmp_path / "tmp").mkdir()
    inherited = {name: value for name, value in os.environ.items() if "CACHE" not in name}
    variables = inherited | {"HOME": str(tmp_path / "file"), "TMPDIR": str(tmp_path / "tmp"), "PYTHONPATH": str(ROOT)}
    variables |= {"CHAHAO_CACHE": cache} if cache else {}
    result = subprocess.run([sys.executable, "program.py"], env=variables, capture_output=True, text=True)
    assert result.stdout == "42\n", result.stderr
    assert any((tmp_path / "tmp").rglob("*.nbc")) == (cache is None)
