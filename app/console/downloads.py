"""Files that the commands write, as a browser saves them."""

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from starlette.responses import Response


def download(name: str, write: Callable[[Path], object]) -> Response:
    """For a name that ends in .zip, `write` makes a folder."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / name
        if path.suffix == ".zip":
            write(path.with_suffix(""))
            shutil.make_archive(str(path.with_suffix("")), "zip", scratch, path.stem)
        else:
            write(path)
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(path.read_bytes(), headers=headers, media_type="application/octet-stream")
