"""The administrator's commands."""

import typer

from app.commands.directory import calls, departments, entries, lists, sync, upkeep

commands = typer.Typer()
for module in (lists, sync, entries, departments, upkeep, calls):
    commands.add_typer(module.commands)
