"""What the pages do, without a browser."""

import io
import re
import zipfile
from datetime import UTC, datetime

import numpy as np
import pytest

from app.console.language import Language
from app.console.trial.scoring import Share
from app.console.trial.wordings import draw_requests
from app.directories import load_directory
from app.evaluation import read_cases
from app.receptionist import load_script
from app.settings import Settings
from data.calls import Callee, CallRecord, Turn
from data.checks import Finding
from data.sample import SAMPLE_DIRECTORY
from dialog.pcm import to_pcm
from spotter.training.corpus import load_corpus
from tests.app.console.conftest import Clerk, wav
from tests.app.console.test_guard import SOCKET

MARKUP = "<img src=x onerror=alert(1)>"
TONE = 0.3 * np.sin(np.arange(8000) / 3)


def cards(application):
    return [stored.card for stored in application.state.office.snapshot().stored.values()]


def test_add_search_remove_and_undo(clerk):
    added = clerk.submit("/entries", name="陳怡君", extension="3301", listing="public")
    assert "陳怡君" in clerk.get("/?q=chenyi").text and "王小明" not in clerk.get("/?q=chenyi").text
    listed = clerk.submit(f"{added.url.path}/remove", seen=clerk.hidden(added, "seen"))
    assert "3301</td>" not in listed.text
    assert clerk.submit("/undo", revision="1").status_code == 400
    assert "3301</td>" in clerk.submit("/undo", revision=clerk.hidden(listed, "revision")).text


def test_a_mistake_is_explained_in_chinese_and_what_was_typed_is_kept(clerk):
    page = clerk.submit("/entries", name="陳怡君", extension="三三")
    assert page.status_code == 400 and "不是分機號碼" in page.text and 'value="陳怡君"' in page.text


def test_two_people_editing_one_entry_do_not_overwrite_each_other(application, clerk):
    other, seen = Clerk(application), clerk.hidden(clerk.get("/entries/1"), "seen")
    other.submit("/entries/1", seen=seen, extension="70001", title="教授")
    page = clerk.submit("/entries/1", seen=seen, extension="62501", title="院長")
    assert page.status_code == 409 and "目前存的是：70001" in page.text and 'value="院長"' in page.text
    assert cards(application)[0][2:4] == (("70001",), "教授")
    assert clerk.submit("/entries/1/remove", seen=seen).status_code == 409


def test_columns_are_mapped_and_only_what_was_shown_is_applied(application, clerk):
    page = clerk.submit("/import", ("new.csv", "甲,乙,丙\nA1,李大同,7001\nA2,林志明,7002\n".encode()))
    assert 'id="apply"' not in page.text and 'name="column3"' in page.text
    mapping = {"column2": "name", "column3": "extension"}
    revision = clerk.hidden(clerk.get(page.url.path, params=mapping), "revision")
    assert clerk.submit(page.url.path, revision=revision, **mapping).status_code == 409
    assert clerk.submit(page.url.path, revision="0", sure="on", **mapping).status_code == 409
    assert len(cards(application)) == 2
    clerk.submit(page.url.path, revision=revision, keep="on", **mapping)
    assert [card.name for card in cards(application)] == ["王小明", "曾志樂", "李大同", "林志明"]
    assert clerk.get("/export").content.startswith(b"PK")


def test_a_finding_is_cured_by_its_button(clerk):
    page = clerk.get("/check")
    reading = re.search('<button name="reading" value="([^"]+)"', page.text)[1]
    cured = clerk.submit("/entries/2", seen=clerk.hidden(page, "seen"), reading=reading, **{"from": "polyphone"})
    assert "沒有發現問題" in cured.text


def test_short_names(application, clerk):
    assert "建議：資工系" in clerk.get("/departments").text
    clerk.submit("/departments/accept")
    assert clerk.submit("/departments", name="資訊工程學系", seen="", aliases="資訊系").status_code == 400
    assert "王小明" in clerk.get("/?q=資工系").text


@pytest.fixture
def failed_call(application):
    turn = Turn(
        "speech",
        "qing3 bang1 wo3 zhuan3 a1 ming2",
        MARKUP,
        "reject",
        (Callee(MARKUP, MARKUP, "1", 0.1),),
        audio=to_pcm(TONE),
    )
    record = CallRecord(
        "c1", datetime.now(UTC), 9, "hung_up", Callee(MARKUP), turns=(turn,), caller=MARKUP, detail=MARKUP
    )
    application.state.office.call_log.write([record])


@pytest.mark.parametrize(("language", "word"), [("zh-TW", "名單"), ("zh-CN", "名单"), ("en", "Directory")])
def test_every_page_in_every_language_keeps_names_as_text(clerk, failed_call, language, word):
    clerk.submit("/entries", name=MARKUP + "{0}", department=MARKUP, title=MARKUP, aliases=MARKUP)
    preview = clerk.submit("/import", (MARKUP, f"name,extension\n王小明,1\n{MARKUP},2\n".encode())).url.path
    reading = clerk.submit("/go-live", keep="no").url.path
    assert clerk.submit("/language", language=language, back="//evil.invalid").url.path == "/"
    paths = ("/", f"/?q={MARKUP}", "/entries/3", "/check", "/departments", "/try", "/calls", "/calls/c1", "/prompts")
    for page in map(clerk.get, (*paths, "/go-live", preview, f"{preview}?as_is=on", reading)):
        assert (page.status_code, "<img" in page.text, word in page.text) == (200, False, True), page.url
    assert "王小明" in clerk.get("/").text


def test_a_failed_call_teaches_an_alias_or_a_case(application, clerk, failed_call, tmp_path):
    assert 'name="alias" value="a1 ming2"' in clerk.get("/calls/c1").text
    [who] = clerk.get("/suggest?q=王").json()
    clerk.submit("/calls/c1/turns/0", make="alias", who=who, alias="阿明")
    assert cards(application)[0].aliases == ("阿明",)
    clerk.submit("/calls/c1/turns/0", make="case", who="62301")
    zipfile.ZipFile(io.BytesIO(clerk.get("/calls/cases.zip").content)).extractall(tmp_path)
    assert [case.extension for case in read_cases(tmp_path / "labelled-calls" / "dev")] == ["62301"]
    application.state.office.call_log.erase_recordings()
    assert clerk.get("/calls/cases.zip").status_code == 400


def test_a_recorded_prompt_and_name_are_what_calls_then_play(application, clerk, settings):
    spoken = clerk.get("/prompts/greeting.wav").content
    for bad in (b"not audio", wav(np.zeros(8000))):
        assert clerk.submit("/prompts/greeting", ("a.wav", bad)).status_code == 400
    assert clerk.submit("/prompts/nothing", ("a.wav", wav(TONE))).status_code == 404
    for stem in ("greeting", "confirm-2"):
        clerk.submit(f"/prompts/{stem}", ("a.wav", wav(TONE)))
    assert set(load_script(settings).recordings) == {"greeting", "confirm-2"}
    assert clerk.get("/prompts/greeting.wav").content != spoken
    clerk.submit("/prompts/greeting")
    assert clerk.get("/prompts/greeting.wav").content == spoken
    clerk.submit("/entries/1/recording", ("a.wav", wav(TONE)), seen=clerk.hidden(clerk.get("/entries/1"), "seen"))
    assert load_directory(settings).entries[0].recording.is_file()


def test_a_voice_is_kept_only_with_consent_and_exports_for_evaluate_and_train(application, clerk, tmp_path):
    office = application.state.office
    assert clerk.submit("/go-live").status_code == 400
    for keep in ("no", "yes", "yes"):
        page = clerk.submit("/go-live", keep=keep, count="1")
        speech = office.receptionist().speak(re.search('id="wording">([^<]+)', page.text)[1])
        for _ in range(2):
            summary = clerk.submit(page.url.path, ("a.wav", wav(speech)), place="0")
        assert any(office.folder.rglob("*.pcm")) == (keep == "yes")
    assert "3 / 3" in summary.text
    zipfile.ZipFile(io.BytesIO(clerk.get("/go-live/export.zip").content)).extractall(tmp_path)
    assert (
        len(read_cases(tmp_path / "go-live" / "dev")) == len(load_corpus(tmp_path / "go-live" / "train").training) == 1
    )
    assert "第 1 題" in clerk.submit(f"{page.url.path}/again").text
    assert len(list(office.folder.rglob("*.pcm"))) == 1
    clerk.submit(f"{page.url.path}/forget")
    assert len(list(office.folder.rglob("reader.json"))) == 2


def test_calls_at_once_and_their_length_have_limits(application, clerk):
    office = application.state.office
    office.settings = office.settings.model_copy(update={"console": Settings(console={"call_seconds": 5}).console})

    def problem(socket):
        while "problem" not in (text := socket.receive().get("text") or ""):
            pass
        return text

    address = f"{SOCKET}?rate=8000&token={clerk.token}"
    with clerk.websocket_connect(address) as first:
        first.receive()
        with clerk.websocket_connect(address) as second:
            assert "使用中" in problem(second)
        first.send_bytes(bytes(2 * 8000 * 6))
        assert "時間上限" in problem(first)


def test_requests_are_of_every_kind_and_leave_out_the_unlisted():
    directory = load_directory(Settings(), SAMPLE_DIRECTORY)
    drawn = draw_requests(directory, [Finding("polyphone", tuple(range(20)), "", "")], 30)
    assert len({wording.text for wording in drawn}) == 30 and len({wording.kind for wording in drawn}) == 7
    names = {entry.name.text for entry in directory.entries}
    assert not any(wording.text in names for wording in drawn if wording.kind == "absent")
    assert {wording.entry for wording in drawn}.isdisjoint(e.id for e in directory.entries if e.listing == "unlisted")


def test_thirty_right_of_thirty_is_not_certainty():
    assert Share(30, 30).interval == pytest.approx((0.886, 1), abs=0.001)


def test_a_name_in_a_message_keeps_its_script():
    assert (
        Language("zh-CN").message("row 3: 陳國華 cannot be pronounced; give it a reading")
        == "第 3 列：陳國華 念不出来，请补上读音"
    )


@pytest.mark.parametrize(
    "content",
    [
        "%PDF-1.7",
        '姓名,分機\n"王小明,101\n',
        "姓名,分機\n王小明,101,多一格\n李大同,十一\n",
        "姓名,分機\nA10001,101\nA10002,102\n",
        "姓名,分機,座位\n王小明,101,甲\n王小明,101,甲\nJohn Smith,102,乙\n張○明,,丙\n",
        "姓名,分機\n" + "".join(f"王小{given},0227208889\n" for given in "明華強"),
        "<html><body>請先登入</body></html>",
    ],
)
def test_what_is_wrong_with_a_list_is_said_in_chinese(clerk, content):
    page = clerk.submit("/import", ("list.csv", content.encode())).text
    assert re.search('class="notice|class="scroll', page)
    assert not re.findall(r"(?:[a-z]{2,},? ){2}[a-z]+", re.sub(r"<[^>]*>", "", page))
