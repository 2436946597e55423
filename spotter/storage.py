"""Where models are kept, and how their files are written so that nobody reads half of one."""

import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from spotter.errors import ModelError

PACKAGED = Path(__file__).parent / "weights"


def weights_file(name: str, folder: Path | None) -> Path:
    """A site's own file from `folder` if it has one, and otherwise the packaged one."""
    if folder is not None and not folder.is_dir():
        raise ModelError(f"{folder} is not a folder of trained weights")
    return folder / name if folder is not None and (folder / name).exists() else PACKAGED / name


def cache_folder() -> Path:
    """CHAHAO_CACHE, or the user's; or, for a user with no home to write in, a private one among the temporary files."""
    if chosen := os.environ.get("CHAHAO_CACHE"):
        return Path(chosen)
    usual = platformdirs.user_cache_path("chahao")
    nearest = next(folder for folder in (usual, *usual.parents) if os.access(folder, os.F_OK))
    if (nearest.is_dir() and os.access(nearest, os.W_OK)) or not hasattr(os, "getuid"):
        return usual
    spare = Path(tempfile.gettempdir()) / f"chahao-cache-{os.getuid()}"
    spare.mkdir(mode=0o700, exist_ok=True)
    status = spare.lstat()
    # Compiled code is loaded from it, so it must not be somebody else's.
    return spare if status.st_uid == os.getuid() and not status.st_mode & 0o077 else usual


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch name that becomes `path` if the block ends well. Writers of one path must take turns."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_suffix(".partial" + path.suffix)
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def read_arrays(path: Path) -> dict[str, Any]:
    try:
        with np.load(path) as stored:
            return dict(stored)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
        raise ModelError(f"{path} cannot be loaded: {error}") from error


def write_arrays(path: Path, arrays: dict[str, Any]) -> None:
    with replacing(path) as scratch:
        np.savez_compressed(scratch, **arrays)
