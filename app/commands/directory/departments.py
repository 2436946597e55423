"""`chahao department`: short names, readings and parents."""

from collections import Counter
from typing import Annotated

import typer

from app.commands.directory.access import change_by_hand, current_contents
from app.commands.directory.output import PANEL, AsJson, print_json, print_table
from app.errors import AppError
from data.cards import as_text

commands = typer.Typer()
group = typer.Typer(no_args_is_help=True, help="List departments, and set their short names, readings and parents.")
commands.add_typer(group, name="department", rich_help_panel=PANEL)


@group.command("list")
def list_departments(
    as_json: AsJson = False,
    guesses: Annotated[bool, typer.Option("--guesses", help="Also show every short name that is guessed.")] = False,
) -> None:
    """Show the departments, with a proposed short name for those that have none."""
    from data.pronouncing import pronounce_department
    from data.readings.spelling import format_readings
    from data.short_names import propose_short_names
    from data.units.abbreviations import guess_short_names

    settings, contents = current_contents()
    cards = contents.current_departments()
    proposed = propose_short_names(cards)
    sizes = Counter(entry.card.department for entry in contents.current_entries())
    units = [pronounce_department(card, settings.locale) for card in cards]
    spoken = [format_readings(unit.name.readings[:1]) for unit in units]
    header: tuple[str, ...] = ("name", "entries", "aliases", "proposed", "spoken", "parent")
    rows: list[tuple[object, ...]] = [
        (c.name, sizes[c.name], c.aliases, proposed.get(c.name), said, c.parent or None)
        for c, said in zip(cards, spoken, strict=True)
    ]
    if guesses:
        guessed = guess_short_names(units, settings.locale)
        header += ("guessed",)
        rows = [(*row, tuple(term.text for term in guessed[unit])) for row, unit in zip(rows, units, strict=True)]
    if as_json:
        print_json([dict(zip(header, row, strict=True)) for row in rows])
        return
    print_table(header, [[as_text(cell) if isinstance(cell, tuple) else cell for cell in row] for row in rows])
    if proposed:
        print("\nCallers who use a proposed name are asked to confirm, until `chahao department accept` has been run.")
    elif not rows:
        print("No entry has a department.")


@group.command()
def accept(departments: Annotated[list[str] | None, typer.Argument(help="Without any, all of them.")] = None) -> None:
    """Put proposed short names to use."""
    from data.editing import accept_short_names, select_department

    change_by_hand(
        lambda contents: accept_short_names(contents, [select_department(contents, d) for d in departments or ()])
    )


@group.command()
def edit(
    department: Annotated[str, typer.Argument(help="By its full or short name.")],
    aliases: Annotated[str | None, typer.Option(help='All its short names, with ; between them; "" for none.')] = None,
    reading: Annotated[str | None, typer.Option(help="Of its full name, in pinyin or zhuyin.")] = None,
    parent: Annotated[str | None, typer.Option(help='The unit that it is part of; "" for none.')] = None,
) -> None:
    """Set a department's short names, reading or parent. Imports will keep them."""
    from data.editing import edit_department, select_department

    if aliases is None and reading is None and parent is None:
        raise AppError("say what to change, with --aliases, --reading or --parent")
    change_by_hand(
        lambda contents: edit_department(contents, select_department(contents, department), aliases, reading, parent)
    )
