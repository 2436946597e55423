import csv

import pytest

from data.lists.reading import read_list
from data.sample import SAMPLE_DIRECTORY
from data.sample.names import invent_names
from data.sample.university import invent_university


def test_shipped_sample_is_what_the_script_makes():
    found = read_list(SAMPLE_DIRECTORY)
    assert (found.cards, found.departments) == invent_university()
    assert found.notices == []
    assert len({card.name for card in found.cards} | {card.name for card in found.departments}) == 1275


def test_invented_names_follow_their_seed():
    names = invent_names(500, seed=1)
    assert names == invent_names(500, seed=1) != invent_names(500, seed=2)
    assert all(len(name.readings[0]) == len(name.text) for name in names)


@pytest.mark.parametrize("name", ["1275", "tones", "namesakes"])
def test_evaluation_lists_load_as_they_are(speech, name):
    path = speech / "dev" / f"directory-{name}.csv"
    rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))[1:]
    assert [[c.name, c.department, *c.extensions, c.reading] for c in read_list(path).cards] == rows
