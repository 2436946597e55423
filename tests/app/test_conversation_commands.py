"""`chahao call`, `say` and `prompts`, as a user runs them."""

import json
import tomllib

import pytest
import soundfile

from app.directories import load_directory
from app.errors import AppError
from app.receptionist import Receptionist
from app.settings import Settings, load_settings
from data.directory import Directory
from data.sample import SAMPLE_DIRECTORY
from dialog.simulation import simulate


def test_a_recorded_sentence_and_key_1(chahao, speech, cases):
    case = next(case for case in cases if case["audio"].name == "embedded-01b7fd7b.wav")
    done = chahao(
        "call", "--directory", speech / "dev" / "directory-1275.csv", "--json", case["audio"], "key:1", "key:0"
    )
    result = json.loads(done.stdout)
    assert (result["outcome"], result["extension"]) == ("transferred", case["extension"])
    assert result["turns"][0]["candidates"][0]["name"] == case["name"]


def test_a_synthesised_call_is_printed_and_saved(chahao, tmp_path):
    done = chahao(
        "call",
        "--directory",
        SAMPLE_DIRECTORY,
        "--model",
        "compact",
        "--output",
        "call.wav",
        "silence",
        "say:會計系的陳怡君",
        "key:1",
    )
    assert done.stdout.splitlines()[-1] == "transferred 64801 陳怡君"
    assert "caller: [silence]" in done.stdout
    assert soundfile.info(tmp_path / "call.wav").duration > 15


def test_say_writes_telephone_audio(chahao, tmp_path):
    assert chahao("say", "曾老師的分機是62501。", "--output", "out.wav").returncode == 0
    written = soundfile.info(tmp_path / "out.wav")
    assert (written.samplerate, written.channels, 2 < written.duration < 6) == (8000, 1, True)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["call", "key:12x"], "keys are digits"),
        (["call", "missing.wav"], "missing.wav"),
        (["say", "。。", "--output", "out.wav"], "nothing to say"),
        (["say", "你好", "--output", "out.txt"], "must end in"),
    ],
)
def test_a_mistake_is_one_line(chahao, tmp_path, arguments, complaint):
    done = chahao(*arguments)
    assert (done.returncode, done.stderr.count("\n"), list(tmp_path.iterdir())) == (1, 1, [])
    assert complaint in done.stderr


def test_the_listed_prompts_are_a_settings_file(chahao, tmp_path):
    (tmp_path / "chahao.toml").write_text('[dialog.prompts]\ngreeting = "成功大學您好。"', encoding="utf-8")
    listed = tomllib.loads(chahao("prompts").stdout)["dialog"]["prompts"]
    assert (listed["greeting"], listed["ask"]) == ("成功大學您好。", "請問您要找哪一位？")


def test_hours_are_checked_when_the_settings_are_read(tmp_path):
    (tmp_path / "chahao.toml").write_text("[dialog]\nholidays = [2027-01-01]")
    assert load_settings().dialog.holidays == ("2027-01-01",)
    (tmp_path / "chahao.toml").write_text('[dialog]\nhours = ["weekdays 9-5"]')
    with pytest.raises(AppError, match=r"dialog\.hours.*mon-fri 08:00-17:00"):
        load_settings()


def test_a_call_in_progress_keeps_its_directory():
    receptionist = Receptionist(Settings(), load_directory(Settings(), SAMPLE_DIRECTORY), warm=False)
    earlier = receptionist.answer()
    receptionist.use(Directory(()))
    assert simulate(earlier, ["62501"]).dialled == ["62501"]
    assert simulate(receptionist.answer(), ["62501", receptionist.speak("王小明")]).dialled == []


def test_a_call_shows_the_parse_and_heeds_the_sites_own_words(chahao, tmp_path):
    (tmp_path / "words.toml").write_text('[words]\nsmall_talk = "火災保險"', encoding="utf-8")
    settings = '[dialog]\ngrammar = "words.toml"\n[dialog.urgent]\n66701 = ["救命", "火災"]'
    (tmp_path / "chahao.toml").write_text(settings, encoding="utf-8")
    turns = "say:我是王小明，我想問火災保險", "key:*", "say:救命啊"
    result = json.loads(chahao("call", "--directory", SAMPLE_DIRECTORY, "--json", *turns).stdout)
    assert (result["outcome"], result["extension"]) == ("transferred", "66701")
    first, keyed, _ = (turn["parse"] for turn in result["turns"])
    assert ("王小明", "name", "caller") in [(part["text"], part["kind"], part["role"]) for part in first]
    assert keyed == []


def test_explain_shows_the_parse(chahao):
    chahao("say", "我是林志明，請幫我轉王小明", "--output", "turn.wav")
    lines = chahao("explain", "turn.wav", "--directory", SAMPLE_DIRECTORY).stdout.splitlines()
    assert ["林志明", "name", "caller"] in [line.split()[-3:] for line in lines]
    assert any(line.startswith("The caller asks for 王小明") for line in lines)


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ('119 = ["火"]', "one syllable"),
        ('119 = ["안녕"]', "cannot pronounce"),
        ('119 = ["救命"]\n110 = ["救命"]', "another extension"),
        ('fire = ["火災"]', r"dialog\.urgent"),
    ],
)
def test_urgent_words_are_checked_when_the_settings_are_read(tmp_path, table, complaint):
    (tmp_path / "chahao.toml").write_text(f"[dialog.urgent]\n{table}", encoding="utf-8")
    with pytest.raises(AppError, match=complaint):
        load_settings()
