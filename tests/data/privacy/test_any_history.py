"""No sequence of imports, edits, undos and calls speaks a private number or offers an unlisted name.

The test knows who is who, and the product does not: each person's numbers start with a digit of their own.
"""

import random
import shutil
from collections import Counter

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from data.database import Database
from data.editing import edit_entry, remove_entries
from data.history import commit, undo
from data.importing import plan_import
from data.store import read_contents, read_directory
from dialog.actions import HangUp, Transfer
from dialog.conversation import Conversation
from dialog.meaning import Guess, Meaning
from dialog.policy import Policy
from dialog.prompts.script import Script
from dialog.understanding.roster import Roster
from dialog.understanding.words import Kind

NAMES = {"5": "陳怡君", "6": "陳怡君", "7": "何靜宜", "8": "高天成"}
LEVELS = ["public", "transfer_only", "unlisted"]
SCRIPT = Script("zh-TW", {})
ANSWERS = [
    *(Meaning(command=kind) for kind in (Kind.YES, Kind.YES, Kind.NO, Kind.REPEAT)),
    *(Meaning(choice=choice) for choice in (0, 1)),
    Meaning(wish=Kind.NUMBER, all_understood=True),
    Meaning(command=Kind.NO, wish=Kind.NUMBER, all_understood=True),
]

rows = st.tuples(
    st.sampled_from(["{}", "{}", "{}(代理)", "{} Lin", "組長{}"]),
    st.sampled_from(["註冊組", "註冊組", "人事室", "註冊組、秘書室"]),
    st.sampled_from(["001", "001", "002"]),
    st.sampled_from(["", "", "", *LEVELS]),
)
people = st.sampled_from(list(NAMES))
options = st.sampled_from([{}, {}, {"keep": True}, {"overwrite": True}])
imports = st.tuples(st.just("load"), st.dictionaries(people, rows, min_size=1), st.booleans(), options)
steps = st.one_of(
    imports,
    imports,
    st.tuples(st.just("edit"), people, st.sampled_from([*LEVELS, *LEVELS[1:]])),
    st.tuples(st.just("remove"), people),
    st.tuples(st.just("undo")),
)
EVERYONE = ("load", dict.fromkeys(NAMES, ("{}", "註冊組", "001", "")), False, {})


class History:
    """A database, and the least privacy that each person is owed."""

    def __init__(self, database, read):
        self.database, self.read = database, read
        self.owed, self.by_hand, self.earlier = dict.fromkeys(NAMES, 0), frozenset(), []

    def load(self, listed, has_column, options):
        lines = [
            f"{form.format(NAMES[person])},{department},{person}{number},{listing * has_column}"
            for person, (form, department, number, listing) in listed.items()
        ]
        found = self.read("\n".join(["姓名,單位,分機," + "公開方式" * has_column, *lines]))
        stated = {person: LEVELS.index(row[-1]) for person, row in listed.items() if has_column and row[-1]}
        # A list cannot be relied on to tighten what was set by hand, nor any entry that it leaves alone.
        loosens_only = set(NAMES) if options.get("keep") else self.by_hand
        owed = {
            person: min(level, self.owed[person]) if person in loosens_only else level
            for person, level in stated.items()
        }
        self.make(plan_import(read_contents(self.database), found, "import", **options), owed)

    def edit(self, person, listing):
        """One entry on each of their numbers, which is all that says that two entries are one person's."""
        for number in {entry.card.extensions for entry in self.entries(person)}:
            entry = next(entry for entry in self.entries(person) if entry.card.extensions == number)
            last = all(e.card.extensions == number or e.card.listing == listing for e in self.entries(person))
            level = LEVELS.index(listing) if last else min(LEVELS.index(listing), self.owed[person])
            self.make(edit_entry(read_contents(self.database), entry, {"listing": listing}), {person: level}, person)

    def remove(self, person):
        if entries := self.entries(person):
            self.make(remove_entries(read_contents(self.database), entries[:1]), {}, person)

    def undo(self):
        if self.earlier:
            undo(self.database)
            self.owed, self.by_hand = self.earlier.pop()

    def entries(self, person):
        return [e for e in read_contents(self.database).current_entries() if e.card.extensions[0][0] == person]

    def make(self, change, owed, *by_hand):
        if change:
            commit(self.database, change)
            self.earlier.append((self.owed, self.by_hand))
            self.owed, self.by_hand = self.owed | owed, self.by_hand.union(by_hand)


def any_call(roster, party, chance):
    """The prompts of a call that starts by asking for the party or their namesakes."""
    conversation = Conversation(Policy("9", announce=chance.random() < 0.5), roster.extensions, roster.alike)
    conversation.greet()
    asking = Meaning(guesses=(Guess(chance.choice([(party,), roster.alike(party)]), chance.choice([0.6, 0.999])),))
    reply = conversation.hear(asking)
    for _ in range(6):
        yield from reply.prompts
        if isinstance(reply.then, HangUp):
            return
        if isinstance(reply.then, Transfer):
            reply = conversation.transfer_failed()
        else:
            answer = chance.choice([*ANSWERS, asking, None])
            reply = conversation.hear(answer) if answer else conversation.hear_nothing()


@pytest.fixture
def empty_database(tmp_path):
    """Opens a copy, which is far quicker than making the tables again."""
    Database(f"sqlite:///{tmp_path / 'empty.db'}").close()
    return lambda: Database(f"sqlite:///{shutil.copy(tmp_path / 'empty.db', tmp_path / 'copy.db')}")


@pytest.fixture
def spoken():
    """The prompts that gave a number. Were one of them never reached, the test would say nothing of it."""
    names = Counter()
    yield names
    assert names.keys() >= {"number", "offer_number", "try_later"}


@settings(derandomize=True, database=None, deadline=None, max_examples=80, suppress_health_check=list(HealthCheck))
@given(steps=st.lists(steps, min_size=2, max_size=7), seed=st.integers(0, 1000))
@example(steps=[("edit", "5", "transfer_only")], seed=0)
def test_private_stays_private(read, empty_database, spoken, steps, seed):
    chance = random.Random(seed)
    with empty_database() as database:
        history = History(database, read)
        for step, *arguments in [EVERYONE, *steps]:
            getattr(history, step)(*arguments)
            roster = Roster(read_directory(database, "zh-TW"))
            for prompt in (p for party in roster.named * 4 for p in any_call(roster, party, chance)):
                assert not prompt.party or history.owed[prompt.party.extension[0]] < LEVELS.index("unlisted")
                assert not any(f"{person}00" in SCRIPT.text(prompt) for person, level in history.owed.items() if level)
                if prompt.number:
                    spoken[prompt.name] += 1
