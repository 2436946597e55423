"""The administrator's commands."""

import typer

from app.commands.directory import calls, departments, entries, lists, upkeep

commands = typer.Typer()
for module in (lists, entries, departments, upkeep, calls):
    commands.add_typer(module.commands)
