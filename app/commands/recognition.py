"""The commands that run and measure the spotter."""

import typer

commands = typer.Typer()
