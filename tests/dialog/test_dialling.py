"""Transfers that come back, succeed late, or lose the caller."""

from datetime import UTC, datetime

import pytest

from app.receptionist import Receptionist
from app.settings import Settings
from dialog.simulation import SimulatedLine
from tests.dialog.office import ending, entry, office

OFFICE = office(
    entry("林志明", "電機系", "101"),
    entry("陳淑芬", "會計室", "102", listing="transfer_only"),
    entry("李大同", "會計室", "103", listing="unlisted"),
)


@pytest.fixture(scope="module")
def receptionist(spotter):
    return Receptionist(Settings(dialog={"operator": "9", "urgent": {"666": ["火災"]}}), OFFICE, spotter, warm=False)


def sent_back(receptionist, extension):
    call = receptionist.answer()
    call.start(extension)
    return SimulatedLine(call)


@pytest.mark.parametrize(("extension", "told"), [("101", True), ("102", False), ("103", False), ("x1", False)])
def test_a_call_that_is_sent_back_opens_with_the_apology_and_only_a_public_number(receptionist, extension, told):
    line = sent_back(receptionist, extension)
    assert line.call.prompt.startswith("抱歉，電話現在無法接通。") and (extension in line.call.prompt) == told
    assert line.call.record("id", datetime.now(UTC)).outcome == ("announced" if told else "hung_up")
    line.answer("0")
    assert ending(line) == ("operator", "9")


def test_an_operator_who_did_not_answer_is_not_tried_again(receptionist):
    line = sent_back(receptionist, "9")
    line.answer("0")
    assert not line.dialled


def test_an_urgent_call_that_is_sent_back_goes_to_the_operator(receptionist):
    line = sent_back(receptionist, "666")
    line.listen()
    assert line.dialled == ["9"] and "666" not in line.call.prompt


def test_a_late_success_is_credited_to_its_own_extension(receptionist):
    line = SimulatedLine(receptionist.answer(), transfers_connect=False)
    line.answer("101")
    line.answer("0")
    line.call.put_through("101")
    assert ending(line) == ("transferred", "101")
