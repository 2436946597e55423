import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "app": {"data", "dialog", "spotter", "telephony"},
    "dialog": {"data", "spotter"},
    "data": set(),
    "spotter": set(),
    "telephony": set(),
}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_what_it_may(package):
    imported = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module or ""] if isinstance(node, ast.ImportFrom) else [one.name for one in node.names]
                imported |= {name.split(".")[0] for name in names}
    assert imported & {*MAY_IMPORT, "tests"} == {package, *MAY_IMPORT[package]}
