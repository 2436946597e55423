"""The commands that answer calls."""

import typer

commands = typer.Typer()
