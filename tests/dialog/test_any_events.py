"""Whatever a caller and a recogniser do, the call ends, and dials only what is listed."""

import random

import pytest

from dialog.actions import HangUp, Transfer
from dialog.call import Call
from dialog.conversation import MOST_TURNS
from dialog.meaning import Guess, Meaning
from dialog.pcm import SILENCE, split_frames, to_pcm
from dialog.policy import Policy
from dialog.prompts.script import Script
from dialog.understanding.roster import Roster
from dialog.understanding.words import COMMANDS, Kind
from tests.dialog.office import entry, office
from tests.dialog.sounds import buzz

DIRECTORY = office(
    *(entry("陳怡君", department, f"1{n}", "教授") for n, department in enumerate(["外文系", "會計系", "註冊組"] * 2)),
    entry("王小明", "資工系", "201"),
    entry("林志明", "資工系", "2011"),
    entry("高天成", "秘書室", "33", listing="transfer_only"),
    entry("何靜宜", "人事室", "21", listing="unlisted"),
    entry("張志強", "人事室", None),
)
DIALLABLE = {"10", "11", "12", "13", "14", "15", "201", "2011", "33"}
ROSTER, SCRIPT, VOWEL = Roster(DIRECTORY), Script("zh-TW", {}), split_frames(to_pcm(buzz(0.25)))


def any_meaning(chance):
    def sometimes(*choices, otherwise=None):
        return chance.choice(choices) if chance.random() < 0.3 else otherwise

    shares = [chance.random() ** 0.3, chance.random() ** 3][: chance.randrange(3)]
    groups = [tuple(chance.sample(ROSTER.named, chance.choice([1, 1, 1, 2, 5]))) for _ in shares]
    return Meaning(
        heard=("wei2",) * chance.randrange(5),
        command=sometimes(*COMMANDS, Kind.YES, Kind.NO, Kind.NO),
        choice=sometimes(0, 1, 2, -1),
        wish=sometimes(Kind.TRANSFER, Kind.NUMBER),
        guesses=tuple(
            Guess(g, s / max(1, sum(shares)), chance.random() < 0.1) for g, s in zip(groups, shares, strict=True)
        ),
        digits=sometimes("21", "201", "33", "9", "0912345678", "", "", "", otherwise=""),
        digits_confidence=chance.random() ** 0.1,
        unfinished=chance.random() < 0.1,
        all_understood=chance.random() < 0.6,
    )


def any_event(call, chance):
    """The actions that follow from one thing that happens."""
    roll = chance.random()
    if roll < 0.6:
        frames = VOWEL * (roll < 0.5) + [SILENCE] * chance.choice([2, 20, 35, 60])
        return [action for frame in frames for action in call.frame(frame)]
    if roll < 0.8:
        return [action for key in chance.choice([*"0112239*#A", "21", "201", "33"]) for action in call.key(key)]
    if roll < 0.99:
        return call.transfer_result(connected=roll > 0.97)
    return chance.choice([call.fail, call.start, call.start, call.hang_up])()


def play_out(seed):
    chance = random.Random(seed)
    operator = chance.choice(["9", None])
    policy = Policy(operator, announce=seed % 3 == 0, barge_in=seed % 5 > 0, answer_time=1.0, objection_time=0.5)
    call = Call(policy, ROSTER, lambda *_: any_meaning(chance), SCRIPT, lambda piece: SILENCE * 2)
    actions = call.start()
    for _ in range(2000):
        if call.ended:
            break
        actions += any_event(call, chance)
    return call, operator, actions


@pytest.fixture(scope="module")
def calls():
    return [play_out(seed) for seed in range(300)]


def test_every_call_ends(calls):
    assert all(call.ended and len(call.turns) <= MOST_TURNS + 1 for call, _, _ in calls)


def test_only_listed_extensions_and_the_operator_are_dialled(calls):
    dialled = [({a.extension for a in actions if isinstance(a, Transfer)}, operator) for _, operator, actions in calls]
    assert all(numbers <= DIALLABLE | {operator} for numbers, operator in dialled)
    assert set().union(*(numbers for numbers, _ in dialled)) >= {"9", "10", "201", "33"}


def test_nothing_follows_a_hang_up(calls):
    assert not any(HangUp() in actions[:-1] for _, _, actions in calls)


def test_the_calls_end_in_every_way(calls):
    outcomes = {call.record("", None).outcome for call, _, _ in calls}
    assert outcomes >= {"transferred", "announced", "operator", "hung_up"}


def test_a_caller_who_only_ever_asks_for_a_repeat_is_handed_over():
    call = Call(Policy("9"), ROSTER, lambda *_: Meaning(("chong2", "fu4"), Kind.REPEAT), SCRIPT, lambda _: SILENCE)
    actions = call.start()
    for frame in (VOWEL + [SILENCE] * 90) * (MOST_TURNS + 2):
        actions += call.frame(frame)
    assert actions[-1] == Transfer("9")


@pytest.mark.parametrize(
    ("operator", "last", "outcome"), [("9", Transfer("9"), "operator"), (None, HangUp(), "failed")]
)
def test_a_recogniser_that_fails_costs_only_an_apology(operator, last, outcome):
    def broken(samples, context):
        raise RuntimeError

    call = Call(Policy(operator), ROSTER, broken, SCRIPT, lambda _: SILENCE)
    call.start()
    with pytest.raises(RuntimeError):
        [call.frame(frame) for frame in VOWEL + [SILENCE] * 30]
    actions = call.fail() + [action for _ in range(50) for action in call.frame(SILENCE)]
    call.transfer_result(connected=True)
    assert (actions[-1], call.record("", None).outcome) == (last, outcome)


def test_a_transfer_of_which_no_result_comes_is_given_up():
    call = Call(Policy(), ROSTER, None, SCRIPT, lambda _: SILENCE)
    call.start()
    call.key("3")
    call.key("3")
    actions = [action for _ in range(50 * 130) for action in call.frame(SILENCE)]
    assert actions[-1] == HangUp()
    assert call.record("", None).detail == "the transfer failed"
