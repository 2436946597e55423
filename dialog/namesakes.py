"""The question that best tells several people apart."""

from collections.abc import Callable, Sequence

from data.directory import Term
from dialog.meaning import Context, Question
from dialog.party import Party
from dialog.prompts.prompt import Prompt
from dialog.understanding.spelling import spelling_apart

MOST_OFFERED = 3
Speller = Callable[[str, Sequence[str]], list[Term]]
"""From a name and its homophones, how to say what sets it apart: 弓長張."""


def tell_apart(
    parties: tuple[Party, ...], one_name: bool, asked_before: bool, spell: Speller = spelling_apart
) -> tuple[Context, list[Prompt]]:
    """`one_name` if all their names sound alike; `asked_before` if asking for a detail has not helped."""
    detail = Context(Question.DETAIL, pool=parties)
    if len(parties) <= MOST_OFFERED:
        return _offer(parties, spell)
    if len({party.entry.department for party in parties}) > 1 and not asked_before:
        return detail, [Prompt("ask_department")]
    if not one_name:
        return detail, [Prompt("ask_name")]
    if len({party.entry.title for party in parties}) > 1 and not asked_before:
        return detail, [Prompt("ask_title")]
    return _offer(parties, spell)


def _offer(parties: tuple[Party, ...], spell: Speller) -> tuple[Context, list[Prompt]]:
    """The first few. Homophones in one department are spelt, and those still alike are given with their numbers."""
    offered = parties[:MOST_OFFERED]
    spelt = [tuple(spell(party.entry.name.text, _homophones(party, offered))) for party in offered]
    sounds = [(*_sound(party), party.entry.title, spelling) for party, spelling in zip(offered, spelt, strict=True)]
    prompts = [Prompt("offer")]
    for key, (party, sound) in enumerate(zip(offered, sounds, strict=True), 1):
        prompts.append(Prompt("offer_item", party, key=key))
        prompts += [Prompt("offer_spelling", term=spelling) for spelling in sound[-1]]
        if sounds.count(sound) > 1 and party.extension and not party.discreet:
            prompts.append(Prompt("offer_number", number=party.extension))
    return Context(Question.CHOICE, offered, parties), [*prompts, Prompt("offer_question")]


def _homophones(party: Party, offered: Sequence[Party]) -> list[str]:
    return [other.entry.name.text for other in offered if _sound(other) == _sound(party)]


def _sound(party: Party) -> tuple[object, object]:
    return party.entry.name.readings[:1], party.entry.department
