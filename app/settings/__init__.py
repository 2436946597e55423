"""Settings, from `chahao.toml` and then from `CHAHAO_*` variables; a command's flags override both."""

import os
from typing import Literal

from pydantic import ValidationError
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict, TomlConfigSettingsSource

from app.errors import AppError
from app.settings.conversation import DialogSettings
from app.settings.recognition import RecognitionSettings
from app.settings.server import SipSettings


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="CHAHAO_", env_nested_delimiter="__", frozen=True, use_attribute_docstrings=True
    )

    database: str = "sqlite:///chahao.db"
    """The names database, as a SQLAlchemy URL."""
    locale: Literal["zh-TW", "zh-CN"] = "zh-TW"
    """Whose readings are preferred, and which prompts are spoken."""
    recognition: RecognitionSettings = RecognitionSettings()
    dialog: DialogSettings = DialogSettings()
    sip: SipSettings = SipSettings()

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        file = TomlConfigSettingsSource(settings_cls, os.environ.get("CHAHAO_CONFIG", "chahao.toml"))
        return init_settings, env_settings, file


def load_settings(**flags: object) -> Settings:
    """`flags` override by name, a table as a dict: `load_settings(sip={"lines": 8})`. None means not given."""
    try:
        return Settings(**_given(flags))  # type: ignore[arg-type]
    except ValidationError as error:
        first = error.errors()[0]
        raise AppError(f"setting {'.'.join(map(str, first['loc']))}: {first['msg']}") from error


def _given(flags: dict[str, object]) -> dict[str, object]:
    return {k: _given(v) if isinstance(v, dict) else v for k, v in flags.items() if v is not None}
