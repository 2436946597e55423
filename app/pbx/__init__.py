"""Configuration for the PBX in front of us, from the site's own settings and directory."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from jinja2 import Environment, PackageLoader, StrictUndefined

from app.directories import load_directory
from app.errors import AppError
from app.settings import Settings
from data.errors import DataError
from telephony.addresses import RETURNED, Address

_CODECS = {"PCMU": "ulaw", "PCMA": "alaw", "G722": "g722"}
_CONTEXTS = {"asterisk": "internal", "freeswitch": "default"}
_USUAL_NUMBER = "100"


def configuration(kind: str, settings: Settings, number: str | None = None, context: str | None = None) -> str:
    """The password is never in it."""
    sip, dialog = settings.sip, settings.dialog
    number, context = number or sip.user or _USUAL_NUMBER, context or _CONTEXTS[kind]
    for what, text in (("--number", number), ("--context", context)):
        if not re.fullmatch(r"[A-Za-z0-9][\w-]*", text, re.ASCII):
            raise AppError(f"{what} may have only letters, digits, - and _")
    listen = Address.parse(sip.listen)
    port = sip.tls_port if sip.pbx_transport == "tls" else listen.port
    operators = list(dict.fromkeys(filter(None, (dialog.operator, dialog.closed_operator))))
    environment = Environment(
        loader=PackageLoader("app.pbx", "."),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["regex"] = re.escape
    return environment.get_template(f"{kind}.txt").render(
        sip=sip,
        us=Address(str(sip.public_address or listen.host), port),
        codecs=[_CODECS[codec] for codec in sip.codecs],
        number=number,
        context=context,
        operator=dialog.operator,
        operators=operators,
        ranges=_ranges({*_listed_extensions(settings), *dialog.urgent} - {*operators, number}),
        ring=round(sip.ring_seconds),
        returned=RETURNED,
    )


def _listed_extensions(settings: Settings) -> list[str]:
    with suppress(DataError):  # The configuration then says what is to be filled in.
        entries = load_directory(settings).entries
        return [extension for entry in entries if entry.listing != "unlisted" for extension in entry.extensions]
    return []


def _ranges(extensions: Iterable[str]) -> list[tuple[str, int]]:
    """A start and a number of any digits for each kind, so that a transfer can reach no outside line by mistake.

    A number that is too long to be an extension, or is not all digits, stands for itself alone.
    """
    starts = defaultdict(set)
    for extension in extensions:
        like_others = extension.isdigit() and 1 < len(extension) <= 6
        starts[len(extension) - 1 if like_others else 0].add(extension[0] if like_others else extension)
    return [(start, digits) for digits in sorted(starts) for start in sorted(starts[digits])]
