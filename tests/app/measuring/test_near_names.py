from app.measuring.near_names import with_near_names
from data.directory import Directory, Entry, Term

NAMES = {"1": "wang2 xiao3 ming2", "2": "wang2 xiao3 ming2", "3": "lin2 zhi4 ling2", "4": "li3 an1"}
DIRECTORY = Directory(
    tuple(Entry(int(number), Term(name, (tuple(name.split()),)), None, (number,)) for number, name in NAMES.items()), 0
)


def test_the_name_asked_for_and_its_namesake_change_in_one_later_syllable():
    entries = with_near_names({"1", "4"}, DIRECTORY).entries
    for old, new in zip(DIRECTORY.entries[:2], entries, strict=False):
        same = [a == b for a, b in zip(old.name.readings[0], new.name.readings[0], strict=True)]
        assert same in ([True, False, True], [True, True, False])
    assert entries[2:] == DIRECTORY.entries[2:]


def test_the_list_is_the_same_each_time():
    assert with_near_names({"1", "3"}, DIRECTORY) == with_near_names({"1", "3"}, DIRECTORY)
