"""Settings, from `chahao.toml` and then from `CHAHAO_*` variables; a command's flags override both."""

from datetime import tzinfo
from zoneinfo import ZoneInfo

from pydantic import field_validator

from app.settings.calls import CallSettings
from app.settings.console import ConsoleSettings
from app.settings.conversation import DialogSettings, VoiceSettings
from app.settings.loading import load
from app.settings.recognition import RecognitionSettings
from app.settings.section import Section
from app.settings.server import ServerSettings, SipSettings
from app.settings.sync import SyncSettings
from data.directory import Locale


class Settings(Section):
    database: str = "sqlite:///chahao.db"
    """The names database, as a SQLAlchemy URL: sqlite:///FILE or postgresql://USER@HOST/NAME."""
    locale: Locale = "zh-TW"
    """Whose readings are preferred, and which prompts are spoken."""
    timezone: str | None = None
    """The office's time zone, such as Asia/Taipei, for office hours and reports. Unset, this machine's."""
    calls: CallSettings = CallSettings()
    recognition: RecognitionSettings = RecognitionSettings()
    dialog: DialogSettings = DialogSettings()
    voice: VoiceSettings = VoiceSettings()
    sip: SipSettings = SipSettings()
    server: ServerSettings = ServerSettings()
    console: ConsoleSettings = ConsoleSettings()
    sync: SyncSettings = SyncSettings()

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            return name and ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            raise ValueError(f"there is no time zone called {name}; write one such as Asia/Taipei") from None

    @property
    def zone(self) -> tzinfo | None:
        """For `datetime.now` and `astimezone`, to which None means this machine's."""
        return ZoneInfo(self.timezone) if self.timezone else None


def load_settings(**flags: object) -> Settings:
    """`flags` override by name, a table as a dict: `load_settings(sip={"lines": 8})`. None means not given."""
    return load(Settings, flags)
