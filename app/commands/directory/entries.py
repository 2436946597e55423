"""Looking at entries and changing them by hand."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from app.commands.directory.access import change_by_hand, current_contents
from app.commands.directory.output import PANEL, AsJson, entry_as_json, print_json, print_table
from app.errors import AppError
from data.cards import as_text

if TYPE_CHECKING:
    from data.contents import Change, Contents
    from data.directory import Entry

commands = typer.Typer()

_ENTRY_HELP = "A name, an extension, or id:NUMBER as `chahao list` shows it."
Selector = Annotated[str, typer.Argument(metavar="ENTRY", help=_ENTRY_HELP)]
Remove = Annotated[bool, typer.Option("--remove", help="Take it away instead.")]
Department = Annotated[str | None, typer.Option("--department", "-d", help="By its full or short name.")]
Extension = Annotated[str | None, typer.Option("--extension", "-e", help="Several have ; between them.")]
Title = Annotated[str | None, typer.Option(help="Such as 教授 or 主任.")]
Aliases = Annotated[str | None, typer.Option(help="Other names that callers use, with ; between them.")]
Reading = Annotated[str | None, typer.Option(help="In pinyin or zhuyin: zeng1 zhi4 le4, zēng zhì lè, ㄗㄥ ㄓˋ ㄌㄜˋ.")]
Related = Annotated[str | None, typer.Option(help="Secondary keywords, such as a building or a speciality.")]
Duties = Annotated[str | None, typer.Option(help="Tasks that callers ask for, such as 成績單, with ; between them.")]
Kind = Annotated[str | None, typer.Option(help="person or place, where the name misleads.")]
Listing = Annotated[str | None, typer.Option(help="public, transfer_only (the number is not read out) or unlisted.")]
Recording = Annotated[str | None, typer.Option(metavar="FILE", help="The name as audio, to play instead of the voice.")]


@commands.command("list", rich_help_panel=PANEL)
def list_entries(department: Department = None, as_json: AsJson = False) -> None:
    """Show the directory."""
    from data.editing import select_department
    from data.store import directory_of

    settings, contents = current_contents()
    entries = directory_of(contents, settings.locale).entries
    if department is not None:
        name = select_department(contents, department).card.name
        entries = tuple(entry for entry in entries if entry.department and entry.department.name.text == name)
    _show(contents, entries, as_json, "The directory is empty.")


@commands.command(rich_help_panel=PANEL)
def find(
    query: Annotated[list[str], typer.Argument(help="Characters, a number, pinyin, its initials, or zhuyin.")],
    as_json: AsJson = False,
) -> None:
    """Search names, aliases, departments, titles, duties and extensions."""
    from data.search import find_entries
    from data.store import directory_of

    settings, contents = current_contents()
    found = find_entries(directory_of(contents, settings.locale).entries, " ".join(query))
    _show(contents, found, as_json, "Nothing matches.")


@commands.command(rich_help_panel=PANEL)
def add(
    name: str,
    department: Department = None,
    extension: Extension = None,
    title: Title = None,
    aliases: Aliases = None,
    reading: Reading = None,
    related: Related = None,
    kind: Kind = None,
    listing: Listing = None,
    recording: Recording = None,
    duties: Duties = None,
) -> None:
    """Add an entry, which imports will leave in place."""
    cells = _given(locals())
    from data.editing import add_entry

    change_by_hand(lambda contents: add_entry(contents, cells), create=True)


@commands.command(rich_help_panel=PANEL)
def edit(
    entry: Selector,
    name: Annotated[str | None, typer.Option(help="The new name.")] = None,
    department: Department = None,
    extension: Extension = None,
    title: Title = None,
    aliases: Aliases = None,
    reading: Reading = None,
    related: Related = None,
    kind: Kind = None,
    listing: Listing = None,
    recording: Recording = None,
    duties: Duties = None,
) -> None:
    """Correct an entry; "" empties a field. Imports will keep the correction."""
    cells = _given(locals())
    from data.editing import edit_entry, select_entry

    if not cells:
        raise AppError("say what to change, as in --extension 62501; `chahao edit --help` lists the fields")
    change_by_hand(lambda contents: edit_entry(contents, select_entry(contents, entry), cells))


@commands.command(rich_help_panel=PANEL)
def remove(entries: Annotated[list[str], typer.Argument(metavar="ENTRY...", help=_ENTRY_HELP)]) -> None:
    """Remove entries. Imports will not bring them back."""
    from data.editing import remove_entries, select_entry

    change_by_hand(lambda contents: remove_entries(contents, [select_entry(contents, entry) for entry in entries]))


@commands.command(rich_help_panel=PANEL)
def alias(
    entry: Selector,
    text: Annotated[str, typer.Argument(metavar="ALIAS", help="In characters, or as syllables from the report.")],
    remove: Remove = False,
) -> None:
    """Give an entry one more name that callers may ask for."""
    from data.editing import change_keywords, select_entry

    change_by_hand(lambda contents: change_keywords(contents, [select_entry(contents, entry)], "aliases", text, remove))


@commands.command(rich_help_panel=PANEL)
def relate(
    keyword: Annotated[str, typer.Argument(help="Such as a building or a speciality.")],
    entries: Annotated[list[str] | None, typer.Argument(metavar="[ENTRY]...", help=_ENTRY_HELP)] = None,
    department: Annotated[str | None, typer.Option("--department", "-d", help="Every entry now in it.")] = None,
    remove: Remove = False,
) -> None:
    """Add a secondary keyword, with which callers can say which of several entries they mean."""
    from data.editing import change_keywords, select_department, select_entry

    def plan(contents: "Contents") -> "Change":
        chosen = [select_entry(contents, entry) for entry in entries or ()]
        if department is not None:
            name = select_department(contents, department).card.name
            chosen += [entry for entry in contents.current_entries() if entry.card.department == name]
        if not chosen:
            raise AppError(f"name the entries that {keyword} goes with, or give --department")
        return change_keywords(contents, chosen, "related", keyword, remove)

    change_by_hand(plan)


@commands.command(rich_help_panel=PANEL)
def relations(
    query: Annotated[list[str] | None, typer.Argument(help="As for `chahao find`.")] = None, as_json: AsJson = False
) -> None:
    """Show the relation table: each entry's primary keywords, and the secondary ones that may be said with them."""
    from data.search import find_entries, secondary_terms
    from data.store import directory_of

    settings, contents = current_contents()
    entries = find_entries(directory_of(contents, settings.locale).entries, " ".join(query or ()))
    rows = [
        (entry.id, [term.text for term in (entry.name, *entry.aliases)], [term.text for term in secondary_terms(entry)])
        for entry in entries
    ]
    header = ("id", "primary", "secondary")
    if as_json:
        print_json([dict(zip(header, row, strict=True)) for row in rows])
    elif rows:
        print_table(header, [(number, "; ".join(names), "; ".join(others)) for number, names, others in rows])
    else:
        print("Nothing matches.")


def _given(arguments: dict[str, str | None]) -> dict[str, str]:
    """A command's options as the cells of a row: they are named after the columns."""
    return {column: text for column, text in arguments.items() if text is not None and column != "entry"}


def _show(contents: "Contents", entries: Sequence["Entry"], as_json: bool, if_none: str) -> None:
    from data.readings.spelling import format_readings

    by_id = {stored.id: stored for stored in contents.entries}
    shown = [(by_id[entry.id], format_readings(entry.name.readings[:1])) for entry in entries]
    if as_json:
        print_json([entry_as_json(stored) | {"spoken": spoken} for stored, spoken in shown])
        return
    if not shown:
        print(if_none)
    header = ("id", "name", "department", "extension", "title", "aliases", "spoken", "related", "listing", "by hand")
    print_table(
        (*header, "duties"),
        (
            (
                stored.id,
                *map(as_text, stored.card[:5]),
                spoken or "?",
                as_text(stored.card.related),
                stored.card.listing.removeprefix("public"),
                "added" if stored.added_by_hand else ", ".join(stored.corrected_from),
                as_text(stored.card.duties),
            )
            for stored, spoken in shown
        ),
    )
