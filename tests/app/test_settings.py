import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from app.errors import AppError
from app.settings import Settings, load_settings
from app.settings.fields import settings_of
from app.settings.reference import commented_file, updated_page

TEXT = '# 總機\nlocale = "zh-CN"\n[calls]\nrecord = true\n'


def write(content, name="chahao.toml"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def test_no_file_means_the_defaults():
    assert load_settings() == Settings()


def test_flags_override_variables_and_variables_the_file(monkeypatch):
    write("[calls]\nrecord = true\nlog_days = 1\nrecording_days = 1\n")
    monkeypatch.setenv("CHAHAO_CALLS__LOG_DAYS", "2")
    monkeypatch.setenv("CHAHAO_CALLS__RECORDING_DAYS", "2")
    calls = load_settings(calls={"recording_days": 3, "log_days": None}).calls
    assert (calls.record, calls.log_days, calls.recording_days) == (True, 2, 3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp950"])
def test_file_as_notepad_saves_it(encoding):
    write(TEXT.replace("\n", "　\r\n").replace(" = ", "　=　").encode(encoding))
    assert (load_settings().locale, load_settings().calls.record) == ("zh-CN", True)


@pytest.mark.parametrize("value", ["192.0.2.1, 192.0.2.2", '["192.0.2.1", "192.0.2.2"]'])
def test_list_in_a_variable(monkeypatch, value):
    monkeypatch.setenv("CHAHAO_SIP__ALLOW", value)
    assert load_settings().sip.allow == ("192.0.2.1/32", "192.0.2.2/32")


def test_empty_variable_unsets(monkeypatch):
    write('timezone = "Asia/Taipei"')
    assert load_settings().zone.utcoffset(datetime.now()) == timedelta(hours=8)
    monkeypatch.setenv("CHAHAO_TIMEZONE", "")
    assert load_settings().zone is None


def test_paths_start_from_the_files_folder(monkeypatch, tmp_path):
    (tmp_path / "etc").mkdir()
    write('database = "sqlite:///names.db"\n[recognition]\nwhisper_folder = "whisper"', "etc/site.toml")
    monkeypatch.setenv("CHAHAO_CONFIG", "etc/site.toml")
    assert load_settings().database == f"sqlite:///{tmp_path}/etc/names.db"
    assert load_settings().recognition.whisper_folder == tmp_path / "etc" / "whisper"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[calls]\nrecrod = true", "chahao.toml: calls.recrod is not a setting; did you mean calls.record?"),
        ("record = true", "record is not a setting; did you mean calls.record?"),
        ('[calls]\nlocale = "zh-CN"', "calls.locale is not a setting; did you mean locale?"),
        ("[call]\nrecord = true", "call is not a setting; did you mean calls?"),
        ("calls = 3", "calls is a table"),
        ('locale = "en"', "locale: Input should be 'zh-TW' or 'zh-CN'"),
        ('timezone = "Taipei"', "there is no time zone called Taipei"),
        ("[calls]\nlog_days = 0", "calls.log_days: Input should be greater"),
        ("[recognition]\naccept = 0.1\nreject = 0.9", "recognition: reject must not be above accept"),
        ("\nlocale = “zh-CN”", "line 2"),
        (b"\x00\x01\x02\x00\x03", "save it as UTF-8"),
    ],
)
def test_mistake_in_the_file_is_named(content, message):
    write(content)
    with pytest.raises(AppError, match=re.escape(message)):
        load_settings()


@pytest.mark.parametrize(
    ("variable", "value", "message"),
    [
        ("CHAHAO_DATABSE", "x", "CHAHAO_DATABSE is not a setting; did you mean CHAHAO_DATABASE?"),
        ("CHAHAO_SIP_LISTEN", "x", "did you mean CHAHAO_SIP__LISTEN?"),
        ("CHAHAO_CALLS__RECORD", "perhaps", "CHAHAO_CALLS__RECORD: calls.record: Input should be a valid boolean"),
        ("CHAHAO_SIP__ALLOW", "[192", "CHAHAO_SIP__ALLOW is not valid JSON"),
        ("CHAHAO_CONFIG", "absent.toml", "absent.toml cannot be read"),
    ],
)
def test_mistake_in_a_variable_is_named(monkeypatch, variable, value, message):
    monkeypatch.setenv(variable, value)
    with pytest.raises(AppError, match=re.escape(message)):
        load_settings()


@pytest.mark.parametrize("content", ["[sip]\npassword = hunter2", '[sip]\npasword = "hunter2"'])
def test_password_is_never_quoted(content):
    write(content)
    with pytest.raises(AppError) as error:
        load_settings()
    assert "hunter2" not in str(error.value)


def test_init_writes_the_defaults_and_replaces_nothing(chahao):
    assert chahao("init").returncode == 0
    assert Path("chahao.toml").read_text(encoding="utf-8") == commented_file()
    write(TEXT)
    assert "--force" in chahao("init").stderr
    assert load_settings().locale == "zh-CN"


def test_every_line_of_the_commented_file_is_true_once_uncommented():
    write(re.sub(r"(?m)^# (\w+ = .+)", r"\1", commented_file()))
    assert load_settings().model_dump(exclude={"database"}) == Settings().model_dump(exclude={"database"})


def test_every_setting_is_explained():
    assert [key for key, field in settings_of(Settings).items() if not field.description] == []


def test_manual_is_up_to_date():
    page = (Path(__file__).parents[2] / "docs" / "settings.md").read_text(encoding="utf-8")
    assert page == updated_page(page), "run: python -m app.settings.reference docs/settings.md"
