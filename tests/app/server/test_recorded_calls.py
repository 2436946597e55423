"""Clients that we did not write play a recorded person to a server with the default settings."""

from collections import deque
from itertools import cycle

import numpy as np
import pytest

from spotter.audio import read_audio
from spotter.channel import active_level, babble
from tests.app.server.running import Server, load
from tests.telephony.peers import Baresip, sipp
from tests.telephony.phone import Phone, wait_for
from tests.telephony.rtp import FRAME, PCMU, encode


@pytest.fixture(scope="module")
def pbx():
    with Phone() as phone:
        yield phone


@pytest.fixture(scope="module")
def database(tmp_path_factory, speech):
    pytest.importorskip("pjsua2")
    database = f"sqlite:///{tmp_path_factory.mktemp('database') / 'chahao.db'}"
    load(database, speech / "dev" / "directory-1275.csv")
    return database


@pytest.fixture(scope="module")
def server(tmp_path_factory, database, pbx):
    # With no threshold to reach, the test rests on who comes first and not on a score.
    settings = {"sip__pbx": pbx.address, "recognition__accept": 0, "recognition__reject": 0}
    with Server(tmp_path_factory.mktemp("server"), database, **settings) as server:
        yield server.ready()


@pytest.fixture
def discerning_server(tmp_path, database, pbx):
    """With the default thresholds, without which whatever the room says is a request."""
    with Server(tmp_path, database, sip__pbx=pbx.address, server__log_conversations="true") as server:
        yield server.ready()


@pytest.fixture(scope="module")
def person(cases):
    """A recording of a person's three-syllable name, their extension and the name."""
    case = next(c for c in cases if c["condition"] == "word" and c["kind"] == "chinese-name" and len(c["name"]) == 3)
    return read_audio(case["audio"]), case["extension"], case["name"]


def test_baresip_hears_prompts_and_is_referred(server, pbx, person, tmp_path):
    samples, extension, _ = person
    speech = np.pad(samples, (2 * 8000, 60 * 8000))
    with Baresip(tmp_path / "baresip", f"sip:100@{server.address}", speech) as baresip:
        callee = pbx.incoming()
        invite = callee.expect("INVITE")
        assert invite.user == extension
        heard = baresip.heard()
        callee.respond(invite, 200)
        server.expect("call_outcome", outcome="transferred", extension=extension)
    assert heard[: 2 * 8000].std() > 0.01, "the greeting"
    assert heard[2 * 8000 + len(samples) :].std() > 0.01, "the reply"


def test_sipp_is_referred(server, pbx, person, tmp_path):
    samples, extension, _ = person
    (tmp_path / "speech.ulaw").write_bytes(encode(np.pad(samples, (2 * 8000, 60 * 8000)), PCMU))
    sipp(tmp_path, server.address, "ask_for_someone.xml", "-m", 1, "-trace_logs", "-log_file", "referred.txt")
    assert (tmp_path / "referred.txt").read_text().strip() == f"sip:{extension}@{pbx.address}"
    record = wait_for(lambda: [each for each in server.records() if each.caller == "sipp"], every=0.3)[0]
    assert (record.outcome, [turn.kind for turn in record.turns]) == ("transferred", ["speech"])


def test_a_talker_behind_the_caller_on_an_echoing_line(discerning_server, person, cases):
    server, (samples, extension, name) = discerning_server, person
    sentences = [read_audio(case["audio"]) for case in cases if case["condition"] == "none"][:20]
    talk = babble(sentences, 1, 30, np.random.default_rng(0))
    talker = cycle((talk * 10 ** (-39 / 20) / active_level(talk)).reshape(-1, FRAME))
    on_its_way = deque(np.zeros((10, FRAME)))

    def surroundings(played):
        on_its_way.extend(played)
        return next(talker) + (on_its_way.popleft() * 10 ** (-12 / 20) if on_its_way else 0)

    with Phone() as phone:
        call = phone.dial(server.address)
        call.audio.surroundings = surroundings
        assert call.status() == 200
        # What the talker happens to be saying decides whether there are questions, and about whom.
        questions = []
        while True:
            wait_for(lambda seen=questions: call.has("REFER") or server.events("awaiting") != seen)
            if call.has("REFER"):
                break
            questions = server.events("awaiting")
            if name not in server.events("said")[-1]["text"]:
                call.audio.say(samples * 10 ** (-24 / 20) / active_level(samples))
            elif questions[-1]["answer"] == "confirm":
                call.press("1")
        assert call.take_transfer() == extension
        accepted = [turn for turn in server.record_of(call).turns if turn.decision == "accept"]
        assert {turn.candidates[0].extension for turn in accepted} <= {extension}
