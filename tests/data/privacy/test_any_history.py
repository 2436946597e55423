"""No sequence of imports, edits, undos and calls speaks a private number or offers an unlisted name.

The test knows who is who, and the product does not: each person's numbers start with a digit of their own.
"""

import random
import shutil

from data.database import Database
from data.editing import edit_entry, remove_entries
from data.history import commit, undo
from data.importing import plan_import
from data.store import directory_of, read_contents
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

FORMS = ["{}", "{}", "{}(代理)", "{} Lin", "組長{}"]
DEPARTMENTS = ["註冊組", "註冊組", "人事室", "註冊組、秘書室"]
NUMBERS = ["001", "001", "002"]
EVERYONE = ("load", dict.fromkeys(NAMES, ("{}", "註冊組", "001", "")), False, {})
HISTORIES, STEPS = 70, 10


def any_step(chance):
    roll, person = chance.random(), chance.choice(list(NAMES))
    if roll < 0.55:
        present = [each for each in NAMES if each == person or chance.random() < 0.7]
        rows = {each: tuple(map(chance.choice, (FORMS, DEPARTMENTS, NUMBERS, [""] * 4 + LEVELS))) for each in present}
        return "load", rows, chance.random() < 0.3, chance.choice([{}, {}, {"keep": True}, {"overwrite": True}])
    if roll < 0.8:
        return "edit", person, chance.choice(LEVELS + LEVELS[1:])
    return ("remove", person) if roll < 0.87 else ("undo",)


class History:
    """A database, and the least privacy that each person is owed."""

    def __init__(self, database, read):
        self.database, self.read = database, read
        self.owed, self.by_hand, self.earlier = dict.fromkeys(NAMES, 0), frozenset(), []
        self.contents = read_contents(database)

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
        self.make(plan_import(self.contents, found, "import", **options), owed)

    def edit(self, person, listing):
        """One entry on each of their numbers, which is all that says that two entries are one person's."""
        for number in {entry.card.extensions for entry in self.entries(person)}:
            entry = next(entry for entry in self.entries(person) if entry.card.extensions == number)
            last = all(e.card.extensions == number or e.card.listing == listing for e in self.entries(person))
            level = LEVELS.index(listing) if last else min(LEVELS.index(listing), self.owed[person])
            self.make(edit_entry(self.contents, entry, {"listing": listing}), {person: level}, person)

    def remove(self, person):
        if entries := self.entries(person):
            self.make(remove_entries(self.contents, entries[:1]), {}, person)

    def undo(self):
        if self.earlier:
            undo(self.database)
            self.owed, self.by_hand = self.earlier.pop()
            self.contents = read_contents(self.database)

    def entries(self, person):
        return [e for e in self.contents.current_entries() if e.card.extensions[0][0] == person]

    def make(self, change, owed, *by_hand):
        if change:
            commit(self.database, change)
            self.contents = read_contents(self.database)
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


def check_calls(history, chance):
    """Gives the names of the prompts that had a number in them."""
    roster, owed = Roster(directory_of(history.contents, "zh-TW")), history.owed
    prompts = [prompt for party in roster.named * 4 for prompt in any_call(roster, party, chance)]
    for prompt in prompts:
        assert not prompt.party or owed[prompt.party.extension[0]] < LEVELS.index("unlisted")
        assert not any(f"{person}00" in SCRIPT.text(prompt) for person, level in owed.items() if level)
    return {prompt.name for prompt in prompts if prompt.number}


def test_private_stays_private(read, tmp_path):
    Database(f"sqlite:///{tmp_path / 'empty.db'}").close()
    with_numbers = set()
    for seed in range(HISTORIES):
        chance = random.Random(seed)
        with Database(f"sqlite:///{shutil.copy(tmp_path / 'empty.db', tmp_path / 'copy.db')}") as database:
            history = History(database, read)
            steps = [EVERYONE, *(any_step(chance) for _ in range(seed % STEPS + 1))]
            for step, *arguments in steps:
                getattr(history, step)(*arguments)
                for person, level in history.owed.items():
                    assert all(LEVELS.index(e.card.listing) >= level for e in history.entries(person)), steps
        with_numbers |= check_calls(history, chance)
    # Were one of these never reached, the test would say nothing of it.
    assert with_numbers >= {"number", "offer_number", "try_later"}


def test_namesakes_whom_only_their_numbers_tell_apart(read, tmp_path):
    with Database(f"sqlite:///{tmp_path / 'test.db'}") as database:
        history = History(database, read)
        history.load(*EVERYONE[1:])
        history.edit("5", "transfer_only")
    assert "offer_number" in check_calls(history, random.Random(0))
