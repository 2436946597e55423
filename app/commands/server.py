"""The commands that answer calls."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from app.errors import AppError
from app.settings import load_settings

commands = typer.Typer()

Listen = Annotated[str | None, typer.Option(metavar="HOST:PORT", help="Where to answer, instead of sip.listen.")]
Lines = Annotated[int | None, typer.Option(help="Calls at once, instead of sip.lines. More than 4 need Kamailio.")]


@commands.command()
def demo(
    output: Annotated[Path, typer.Option(help="The folder to save the calls' audio in.")] = Path("demo-calls"),
) -> None:
    """Serve the sample directory on loopback, and ring it over SIP with a synthesised caller."""
    from app.server.demo import run_demo

    run_demo(output)


@commands.command()
def serve(listen: Listen = None, lines: Lines = None) -> None:
    """Answer SIP calls until SIGTERM or Ctrl-C, which let calls in progress finish."""
    from app.server.supervisor import Supervisor

    Supervisor(load_settings(sip={"listen": listen, "lines": lines})).run()


@commands.command()
def doctor(listen: Listen = None, lines: Lines = None) -> None:
    """Check the models, the database, the ports and the registration, and say what to fix."""
    from app.server.doctor import examine

    faults = 0
    for finding in examine(load_settings(sip={"listen": listen, "lines": lines})):
        print(finding, flush=True)
        faults += finding.verdict == "FAIL"
    if faults:
        raise AppError(f"{faults} to fix")


@commands.command()
def pbx(
    kind: Annotated[Literal["asterisk", "freeswitch"], typer.Argument(help="Which PBX.")],
    number: Annotated[str | None, typer.Option(help="What callers dial. Unset, sip.user, or else 100.")] = None,
    context: Annotated[str | None, typer.Option(help="The PBX's context for internal extensions.")] = None,
    listen: Listen = None,
) -> None:
    """Print configuration for a PBX from these settings, with failed transfers sent back."""
    from app.pbx import configuration

    print(configuration(kind, load_settings(sip={"listen": listen}), number, context), end="")


@commands.command()
def dispatcher(
    nodes: Annotated[list[str], typer.Argument(metavar="HOST:PORT...", help="Where each `chahao serve` listens.")],
    output: Annotated[Path, typer.Option(help="The folder to write kamailio.cfg and dispatcher.list in.")],
    listen: Listen = None,
) -> None:
    """Write a Kamailio configuration that spreads calls over several machines.

    It takes the allow-list, the call rate, the public address and TLS from the sip settings.
    """
    from app.server.plan import dispatcher_for, sip_config
    from telephony.addresses import Address

    try:
        addresses = [Address.parse(node) for node in nodes]
    except ValueError as error:
        raise AppError(str(error)) from None
    front = sip_config(load_settings(sip={"listen": listen}).sip)
    if front.listen in addresses:
        raise AppError(f"{front.listen} is the dispatcher's own address, so it cannot be a node; see --listen")
    config = dispatcher_for(front, addresses).write(output)
    print(f"Wrote {config}. Put {front.listen.host} in each node's sip.allow, and start it with: kamailio -f {config}")
