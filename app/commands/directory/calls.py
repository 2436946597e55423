"""The call log, the report on it, and callers' recordings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.commands.directory.output import AsJson, print_json, print_table
from data.calls import Callee, CallRecord, Outcome

if TYPE_CHECKING:
    from app.settings import Settings
    from data.call_log import CallLog

_PANEL = "Call log"
commands = typer.Typer()
recordings = typer.Typer(no_args_is_help=True, help="Export or delete what callers said, where calls.record is on.")
commands.add_typer(recordings, name="recordings", rich_help_panel=_PANEL)


@commands.command("log", rich_help_panel=_PANEL)
def show_log(
    last: Annotated[int, typer.Option(min=1, max=10**9, help="How many calls.")] = 20,
    outcome: Annotated[Outcome | None, typer.Option(help="Only calls that ended so.")] = None,
    turns: Annotated[bool, typer.Option("--turns", help="A line a turn, with its candidates and timings.")] = False,
    as_json: AsJson = False,
) -> None:
    """Show the latest calls: what was heard, and how they ended."""
    with _call_log() as (settings, log):
        records = log.read(limit=last, outcome=outcome)
    if as_json:
        print_json([_as_json(record) for record in records])
        return
    starts = [f"{record.started_at.astimezone(settings.zone):%Y-%m-%d %H:%M:%S}" for record in records]
    if not records:
        print("No calls are in the log.")
    elif turns:
        _print_turns(records, starts)
    else:
        _print_calls(records, starts)


@commands.command(rich_help_panel=_PANEL)
def report(
    output: Annotated[Path, typer.Option("--output", "-o", help="The page to write.")] = Path("chahao-report.html"),
    days: Annotated[int, typer.Option(min=1, max=36_500, help="How far back to go.")] = 30,
) -> None:
    """Write one HTML page on how calls went, and on who could not be reached."""
    from app.report import render_report
    from data.store import read_contents

    with _call_log() as (settings, log):
        since = datetime.now(UTC) - timedelta(days=days)
        records, refusals = log.read(since), log.count_refusals(since)
        contents = read_contents(log.database)
    output.write_text(render_report(records, contents, settings, days, refusals), encoding="utf-8")
    print(f"Wrote {output}, on {len(records):,} calls of the last {days} days.")


@recordings.command()
def purge(everything: Annotated[bool, typer.Option("--all", help="Every recording, however new.")] = False) -> None:
    """Delete recordings older than calls.recording_days, and calls older than calls.log_days."""
    with _call_log() as (_, log):
        erased = log.erase_recordings() if everything else 0
        purged = log.purge()
    print(f"Deleted {erased + purged.recordings:,} recordings, and {purged.calls:,} calls from the log.")


@recordings.command()
def export(
    folder: Annotated[Path, typer.Argument(help="A new or empty folder.")],
    train: Annotated[bool, typer.Option(help="Set every second caller aside for training.")] = True,
) -> None:
    """Save confirmed calls as a folder that `chahao evaluate` and `chahao train` read."""
    from app.recordings import export_recordings

    with _call_log() as (settings, log):
        log.purge()
        cases, utterances = export_recordings(log, folder, settings.locale, train=train)
    print(
        f"Wrote {cases:,} recordings to {folder / 'dev'}"
        + (f" and {utterances:,} to {folder / 'train'}." if utterances else ".")
    )


@contextmanager
def _call_log() -> Iterator[tuple["Settings", "CallLog"]]:
    from app.directories import open_call_log, open_database
    from app.settings import load_settings

    settings = load_settings()
    with open_database(settings, create=False) as database:
        yield settings, open_call_log(settings, database)


def _as_json(record: CallRecord) -> dict[str, object]:
    turns = [{field: value for field, value in asdict(turn).items() if field != "audio"} for turn in record.turns]
    return asdict(record) | {"started_at": record.started_at.isoformat(), "turns": turns}


def _named(callee: Callee | None) -> str:
    return " ".join(filter(None, (callee.name, callee.department, callee.extension))) if callee else ""


def _print_calls(records: list[CallRecord], starts: list[str]) -> None:
    rows = []
    for record, start in zip(records, starts, strict=True):
        heard = " | ".join(turn.heard or f"({turn.kind})" for turn in record.turns)
        ending = (record.outcome, _named(record.callee), record.detail)
        rows.append((start, record.caller, f"{record.duration:.0f}", *ending, heard))
    print_table(("when", "caller", "seconds", "outcome", "reached", "detail", "heard"), rows)


def _print_turns(records: list[CallRecord], starts: list[str]) -> None:
    rows = []
    for record, start in zip(records, starts, strict=True):
        for turn in record.turns:
            reply = "" if turn.reply_delay is None else f"{turn.reply_delay:.2f}"
            best = "; ".join(f"{_named(c)} ({c.confidence or 0:.2f})" for c in turn.candidates[:3])
            rows.append((start, f"{turn.at:.1f}", turn.heard or f"({turn.kind})", reply, turn.decision or "", best))
        rows.append((start, f"{record.duration:.1f}", f"→ {record.outcome}", "", "", _named(record.callee)))
    print_table(("call", "second", "heard", "reply in", "decision", "candidates"), rows)
