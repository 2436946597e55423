"""The question that best tells several people apart."""

from dialog.meaning import Context, Question
from dialog.party import Party
from dialog.prompts.prompt import Prompt

MOST_OFFERED = 3


def tell_apart(parties: tuple[Party, ...], one_name: bool, asked_before: bool) -> tuple[Context, list[Prompt]]:
    """`one_name` if all their names sound alike; `asked_before` if asking for a detail has not helped."""
    detail = Context(Question.DETAIL, pool=parties)
    if len(parties) <= MOST_OFFERED:
        return _offer(parties)
    if len({party.entry.department for party in parties}) > 1 and not asked_before:
        return detail, [Prompt("ask_department")]
    if not one_name:
        return detail, [Prompt("ask_name")]
    if len({party.entry.title for party in parties}) > 1 and not asked_before:
        return detail, [Prompt("ask_title")]
    return _offer(parties)


def _offer(parties: tuple[Party, ...]) -> tuple[Context, list[Prompt]]:
    """The first few. Those who would sound exactly alike are given with their numbers."""
    offered = parties[:MOST_OFFERED]
    sounds = [(party.entry.name.readings[:1], party.entry.department, party.entry.title) for party in offered]
    prompts = [Prompt("offer")]
    for key, (party, sound) in enumerate(zip(offered, sounds, strict=True), 1):
        prompts.append(Prompt("offer_item", party, key=key))
        if sounds.count(sound) > 1 and party.extension and not party.discreet:
            prompts.append(Prompt("offer_number", number=party.extension))
    return Context(Question.CHOICE, offered, parties), [*prompts, Prompt("offer_question")]
