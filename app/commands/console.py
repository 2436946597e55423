"""The command that serves the web console."""

import sys
from typing import Annotated

import typer

from app.settings import load_settings

commands = typer.Typer()


@commands.command()
def console(
    listen: Annotated[str | None, typer.Option(metavar="HOST:PORT", help="Instead of console.listen.")] = None,
    set_password: Annotated[
        bool, typer.Option("--set-password", help="Ask for a password, store it and stop.")
    ] = False,
    browse: Annotated[bool, typer.Option("--open", help="Also open the link in a browser.")] = False,
) -> None:
    """Serve the web console, and print the link that opens it."""
    settings = load_settings(console={"listen": listen})
    if set_password:
        from app.console.passwords import store_password
        from app.settings.folders import password_file

        typed = sys.stdin.isatty() and typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
        store_password(password_file(settings), typed or sys.stdin.readline().rstrip("\r\n"))
        print("The password is stored. Whoever was logged in must log in again.")
        return
    from app.console.serving import serve_console

    serve_console(settings, browse)
