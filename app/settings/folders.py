"""Where a site keeps what is not in its database."""

import hashlib
from pathlib import Path

from platformdirs import user_state_path

from app.settings import Settings


def state_folder(settings: Settings) -> Path:
    """One for each database, so that no server starts from another's directory."""
    relative_to = Path.cwd() if settings.database.startswith("sqlite") else ""
    without_password = settings.database.rpartition("@")[2]
    name = hashlib.sha256(f"{without_password} {relative_to}".encode()).hexdigest()[:12]
    return (settings.server.state_folder or user_state_path("chahao")) / name


def console_folder(settings: Settings) -> Path:
    return (state_folder(settings) / "console").absolute()


def password_file(settings: Settings) -> Path:
    return console_folder(settings) / "password"


def prompts_folder(settings: Settings) -> Path:
    """The site's own, or else the console's, which does not exist until a prompt is recorded there."""
    return settings.dialog.recordings or console_folder(settings) / "prompts"
