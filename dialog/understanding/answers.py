"""What a parse does besides naming someone: it answers, steers, asks for a person, or breaks off."""

from collections.abc import Sequence
from dataclasses import replace

from dialog.meaning import Context, Meaning, Question
from dialog.understanding.grammar.chart import Clause, Parse
from dialog.understanding.grammar.patterns import Label, Moment
from dialog.understanding.mentions import ORDINALS, Entity, Mention
from dialog.understanding.requests import CUED, Request, is_firm, set_aside
from dialog.understanding.words import Kind
from spotter.confusions import same_but_for_accent

_MOMENTS = {
    Question.REQUEST: {Moment.REQUEST},
    Question.OBJECTION: {Moment.ANSWER, Moment.YES_OR_NO, Moment.OFFER, Moment.OBJECTION},
    Question.CONFIRM: {Moment.ANSWER, Moment.YES_OR_NO, Moment.OFFER},
    Question.CONNECT: {Moment.ANSWER, Moment.YES_OR_NO, Moment.OFFER, Moment.CONNECT},
    Question.ANYTHING_ELSE: {Moment.ANSWER, Moment.YES_OR_NO, Moment.ANYTHING_ELSE},
    Question.CHOICE: {Moment.ANSWER, Moment.CHOICE},
    Question.DETAIL: {Moment.ANSWER},
}
_COMMANDS = {
    Label.START_OVER: Kind.START_OVER,
    Label.HELP: Kind.HELP,
    Label.REPEAT: Kind.REPEAT,
    Label.WRONG: Kind.NO,
    Label.NO: Kind.NO,
    Label.STAY: Kind.NO,
    Label.DENIED: Kind.NO,
    Label.WAIT: Kind.WAIT,
    Label.GOODBYE: Kind.GOODBYE,
    Label.GO_AHEAD: Kind.YES,
    Label.YES: Kind.YES,
}
"""In order of precedence."""
_WORTH_ASKING, _LIKELY, _UNMISTAKABLE = 5.0, 8.0, 13.0
"""Scores from which, in a long sentence, a word for the operator is asked about, obeyed after a verb, and obeyed."""
_CLEAR_FIT, _CLEAR_NO = -2.0, 6.0
_PLAINLY_URGENT = -1.5
"""The fit, for each syllable, below which an urgent word is asked about first."""


def moments(question: Question) -> set[Moment]:
    return _MOMENTS[question]


def answer(parse: Parse, wanted: Sequence[Request], context: Context) -> Meaning:
    """All of the meaning that does not depend on who is named."""
    meaning = Meaning(all_understood=len(parse.strays) <= any(request.names_in_full for request in wanted))
    if (sure := _asks_for_operator(parse, wanted)) is not None:
        return replace(meaning, command=Kind.OPERATOR, tentative=not sure)
    if not wanted and any(is_firm(clause, parse) for clause in parse.labelled(Label.LOST)):
        return replace(meaning, command=Kind.OPERATOR, tentative=not parse.mostly_explained, unfinished=True)
    command = _command(parse)
    wish = _wish(parse, wanted)
    choices = [ORDINALS[Entity(r.head.symbol)] for r in wanted if r.head.symbol in ORDINALS]
    if choices and command is Kind.NO:
        command = None  # 不是，第二個
    elif command is Kind.WAIT and wish is Kind.NUMBER:
        command = Kind.NO
    elif command is Kind.NO and context.question is Question.OBJECTION and wish is None and _only_holds_back(parse):
        command = Kind.WAIT
    breaks_off = _breaks_off(parse, wanted, command is not None or wish is Kind.NUMBER, context)
    return replace(meaning, command=command, choice=next(iter(choices), None), wish=wish, unfinished=breaks_off)


def urgency(parse: Parse) -> tuple[Mention, bool] | None:
    """An urgent word, and whether it was plainly said."""
    for clause in sorted(parse.labelled(Label.URGENT), key=lambda clause: -clause.score):
        if is_firm(clause, parse) and (words := [m for m in clause.entities if m.symbol == Entity.URGENT]):
            return words[0], words[0].fit >= _PLAINLY_URGENT * len(words[0].reading)
    return None


def is_faint(parse: Parse, heard: Sequence[str]) -> bool:
    words = (word for clause in parse.clauses for word in clause.mentions)
    return len(heard) == 1 and not any(same_but_for_accent(heard, word.reading) for word in words)


def is_operator(request: Request) -> bool:
    return request.head.symbol in (Entity.OPERATOR, Entity.DESK)


def _asks_for_operator(parse: Parse, wanted: Sequence[Request]) -> bool | None:
    """True if surely, False if perhaps. In 總機，請轉王小明 it is only how the caller addresses us."""
    others = [request for request in wanted if not is_operator(request) and request.head.symbol != Entity.DUTY]
    verdicts = []
    for clause in parse.clauses:
        request = Request((clause,))
        named = clause.label.wants and bool(request.of(Entity.OPERATOR, Entity.DESK)) and is_operator(request)
        if not (named or clause.label is Label.OPERATOR):
            continue
        cued = clause.cue >= CUED or not named
        if any(_outranks(other, clause, cued) for other in others):
            continue
        if (is_firm(clause, parse) and (cued or parse.mostly_explained)) or (cued and _is_clear(request)):
            verdicts.append(True)
        elif request.of(Entity.OPERATOR) and clause.score >= _WORTH_ASKING:
            verdicts.append(clause.score >= _UNMISTAKABLE)
    return max(verdicts, default=None)


def _is_clear(request: Request) -> bool:
    return any(word.fit >= _CLEAR_FIT for word in request.of(Entity.OPERATOR)) and request.clauses[0].score >= _LIKELY


def _outranks(request: Request, operator: Clause, cued: bool) -> bool:
    if request.names_in_full and not request.of(Entity.NAME):
        return False
    if request.head.start < operator.start:
        return not cued
    has_verb = operator.label is not Label.WANTED or len(operator.mentions) > len(operator.entities)
    return request.cued or not (cued and has_verb)


def _command(parse: Parse) -> Kind | None:
    """In a sentence of unknown words, only a refusal at its start or a whole sentence of consent counts."""
    if parse.mostly_explained:
        clauses = [c for c in parse.clauses if c.label is not Label.DENIED or is_firm(c, parse)]
    else:
        clauses = [clause for clause in parse.clauses if _stands_out(clause, parse)]
    labels = {clause.label for clause in clauses}
    label = next((label for label in _COMMANDS if label in labels), None)
    if label is Label.YES and not _is_consent(parse):
        return None
    return _COMMANDS[label] if label else None


def _only_holds_back(parse: Parse) -> bool:
    """先不要轉 does not say that it is the wrong person."""
    return bool(parse.labelled(Label.STAY)) and not parse.labelled(Label.WRONG, Label.NO, Label.DENIED)


def _stands_out(clause: Clause, parse: Parse) -> bool:
    if clause.label is Label.GO_AHEAD:
        return clause.score >= _UNMISTAKABLE and clause.stop - clause.start > 2
    opens = sum(stray < clause.start for stray in parse.strays) <= 1
    return _COMMANDS.get(clause.label) is Kind.NO and opens and clause.score >= _CLEAR_NO


def _is_consent(parse: Parse) -> bool:
    """是 before a name that we do not know is none."""
    strays, length = parse.strays, parse.utterance.length
    if len(strays) <= (length > 2):
        return True
    yes = parse.labelled(Label.YES)[0]
    if strays == [0] and 1 in parse.utterance.pauses:
        return True  # A hum or a click, and then the answer.
    apart = yes.stop in parse.utterance.pauses or yes.stop not in strays
    return yes.start == 0 and apart and 3 * len(strays) <= length


def _wish(parse: Parse, wanted: Sequence[Request]) -> Kind | None:
    """The last that is expressed: 幫我轉王老師，不用轉了，給我分機."""
    asked = wanted[0].clauses if wanted else ()
    clauses = parse.labelled(Label.TRANSFER, Label.GO_AHEAD, Label.NUMBER, Label.STAY)
    said = [c for c in clauses if ((c in asked or not c.entities) and is_firm(c, parse)) or _is_all(c, parse)]
    said = [clause for clause in said if clause.stop - clause.start > 1] or said
    labels = [clause.label for clause in said if clause.label is not Label.STAY or wanted]
    if not labels:
        return None
    return Kind.NUMBER if labels[-1] in (Label.NUMBER, Label.STAY) else Kind.TRANSFER


def _is_all(clause: Clause, parse: Parse) -> bool:
    return not clause.entities and len(parse.strays) <= 1


def _breaks_off(parse: Parse, wanted: Sequence[Request], answered: bool, context: Context) -> bool:
    """The last thing said promises more, or the caller has only said who they are or who they do not want."""
    if not parse.clauses or parse.clauses[-1].stop < parse.utterance.length:
        return False
    last = parse.clauses[-1]
    if last.label in (Label.CALLER, Label.REPLACED):
        return bool(set_aside(parse, last.label)) and (last.label is Label.REPLACED or not wanted)
    # 會計系的 is a whole answer once there are people to choose from, and so is 姓郭的 at any time.
    if wanted and (context.pool or last.mentions[-1].text != "的" or wanted[0].head.symbol != Entity.DEPARTMENT):
        goes_on = last.label is Label.MORE and len(last.mentions[-1].reading) > 1
        return goes_on and parse.mostly_explained and not context.pool
    if wanted:
        return parse.mostly_explained
    return last.label is Label.MORE and parse.mostly_explained and not (answered and last.stop - last.start == 1)
