"""The commands that train the models."""

import typer

commands = typer.Typer()
