"""The commands that try the conversation and the voice."""

import typer

commands = typer.Typer()
