"""The `chahao` command."""

import io
import os
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from app.commands import console, conversation, directory, recognition, server, training
from app.errors import USER_ERRORS

chahao = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for group in (server, console, directory, conversation, recognition, training):
    chahao.add_typer(group.commands)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"chahao {version('chahao')}")
        raise typer.Exit


@chahao.callback()
def options(
    config: Annotated[Path | None, typer.Option(help="The settings file, instead of ./chahao.toml.")] = None,
    database: Annotated[str | None, typer.Option(help="A SQLAlchemy URL, instead of the setting.")] = None,
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """查號: a Mandarin telephone directory assistant."""
    # Through the environment, so that child processes see them too.
    if config is not None:
        os.environ["CHAHAO_CONFIG"] = str(config)
    if database is not None:
        os.environ["CHAHAO_DATABASE"] = database


def main() -> None:
    # The arrays are small and the work is spread over processes, where idle BLAS threads only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name must print in the C locale, and on a Big5 console that lacks one of its characters.
        sys.stdout.reconfigure(encoding="utf-8" if sys.stdout.encoding == "ascii" else None, errors="backslashreplace")
    try:
        chahao()
    except USER_ERRORS as error:
        sys.exit(f"chahao: {error}")
