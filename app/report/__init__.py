"""The report on the call log: one page with no scripts, which needs no other file and no network."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from app.settings import Settings
from data.calls import Callee, CallRecord, Outcome, RefusalReason
from data.contents import Contents, StoredEntry
from data.directory import Locale
from data.readings.folding import simplify
from data.statistics import REACHED, Statistics, Unmatched, summarise
from dialog.understanding.words import carrier_words

OUTCOMES: dict[Outcome, tuple[str, str]] = {
    "transferred": ("已轉接", "Transferred"),
    "announced": ("已報號", "Number read out"),
    "operator": ("轉總機", "To the operator"),
    "hung_up": ("掛斷", "Hung up"),
    "failed": ("故障", "Failed"),
}
REFUSALS: dict[RefusalReason, tuple[str, str]] = {
    "overloaded": ("主機忙不過來", "The machine was overloaded"),
    "busy": ("線路全滿", "Every line was busy"),
    "unavailable": ("來電太密集，或正在停機", "Too many a second, or shutting down"),
    "forbidden": ("來源不在允許名單", "Not from an allowed address"),
    "other": ("其他", "Other"),
}
_MOST_BARS = 62
_CONVINCING_SHARE = 0.25


def render_report(
    records: Sequence[CallRecord],
    contents: Contents,
    settings: Settings,
    days: int,
    refusals: Mapping[RefusalReason, int] | None = None,
) -> str:
    statistics = summarise(records, settings.zone, carrier_words())
    by_name = defaultdict(list)
    for entry in contents.current_entries():
        by_name[entry.card.name].append(entry)
    # Names, and anything that a caller supplied, must stay text.
    environment = Environment(
        loader=PackageLoader("app.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["zh"] = lambda text: _in_script(text, settings.locale)
    return environment.get_template("page.html").render(
        **chart_values(statistics),
        refusals=[(names, refusals[why]) for why, names in REFUSALS.items() if refusals and refusals.get(why)],
        unmatched=[(item, _alias_command(item, by_name)) for item in statistics.unmatched],
        days=days,
        now=datetime.now().astimezone(settings.zone),
        zone=settings.zone,
        locale=settings.locale,
    )


def chart_values(statistics: Statistics) -> dict[str, Any]:
    """What charts.html is drawn from."""
    reached = sum(statistics.outcomes[outcome] for outcome in REACHED)
    return {"statistics": statistics, "reached": reached, "outcomes": OUTCOMES, "bars": _bars(statistics.by_day)}


def _in_script(label: str, locale: Locale) -> str:
    return simplify(label) if locale == "zh-CN" else label


def _bars(by_day: dict[date, Counter[Outcome]]) -> list[tuple[date, Counter[Outcome]]]:
    """A bar a day, quiet days included; or a bar for some weeks, where days would be too many."""
    if not by_day:
        return []
    first = min(by_day)
    span = (max(by_day) - first).days + 1
    step = 1 if span <= _MOST_BARS else 7 * (span // (7 * _MOST_BARS) + 1)
    bars: list[tuple[date, Counter[Outcome]]] = [(first + timedelta(n), Counter()) for n in range(0, span, step)]
    for day, counts in by_day.items():
        bars[(day - first).days // step][1].update(counts)
    return bars


def _alias_command(item: Unmatched, by_name: dict[str, list[StoredEntry]]) -> str:
    """Someone is filled in only if many of the callers went on to them: the nearest may be just the least unlike."""
    meant = item.reached if item.reached_calls >= _CONVINCING_SHARE * item.calls else None
    return f'chahao alias {_selector(meant, by_name)} "{" ".join(filter(str.isalnum, item.syllables))}"'


def _selector(callee: Callee | None, by_name: dict[str, list[StoredEntry]]) -> str:
    entries = by_name.get(callee.name, []) if callee else []
    if callee and len(entries) == 1 and callee.name.isalnum():
        return callee.name
    same = [entry for entry in entries if callee and entry.card.department == (callee.department or "")]
    return f"id:{same[0].id}" if len(same) == 1 else "NAME"
