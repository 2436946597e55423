"""The commands that keep the directory."""

import typer

commands = typer.Typer()
