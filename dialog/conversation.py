"""The state machine: what the caller meant goes in, and what to say and do next comes out. It knows no audio or time.

Every attribute that changes holds an immutable value, so `copy.copy` is a snapshot to go back to.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from data.calls import CALLER_KEPT, NOT_KNOWN_ANSWERED, Callee, Outcome
from dialog.actions import HangUp, Transfer
from dialog.belief import Belief
from dialog.dialling import Dialling
from dialog.intent import Intent
from dialog.meaning import Context, Guess, Meaning, Missing, Question
from dialog.missing import after_missing
from dialog.namesakes import Speller, tell_apart
from dialog.party import Party
from dialog.policy import Policy
from dialog.prompts.prompt import Prompt
from dialog.understanding.spelling import spelling_apart
from dialog.understanding.words import Kind
from dialog.unit import Unit
from spotter.decision import Decision

MOST_FAILURES = 3
MOST_TURNS = 24
"""However politely it goes round in circles, a call ends."""
OPERATOR_KEY, YES_KEY, NO_KEY, START_OVER_KEY = "0", "1", "2", "*"
_TRANSFER_FAILED = "the transfer failed"
_RUNNER_UP = 0.4
"""After a no, the next best is offered from this confidence; below it the caller is asked again."""
_FAINTEST = 0.001
"""Below this, a runner-up cannot be picked out by a department or a title alone."""


@dataclass(frozen=True, slots=True)
class Reply:
    prompts: tuple[Prompt, ...]
    then: Context | Transfer | HangUp
    """Listen for an answer, or act once the prompts have played."""
    decision: Decision | None = None
    """Set if it answers a request for someone."""


class Conversation:
    def __init__(
        self,
        policy: Policy,
        extensions: Collection[str],
        alike: Callable[[Party], tuple[Party, ...]],
        spell: Speller = spelling_apart,
    ) -> None:
        """`extensions` may be dialled, and `alike` gives all who share a party's name or its sound."""
        self._policy = policy
        self._spell = spell
        self._extensions = extensions
        self._alike = alike
        self._operator = policy.operator
        self._belief = Belief()
        self._wants_number = policy.announce
        self._failures = self._silences = self._turns = 0
        self._question: tuple[Prompt, ...] = ()
        self._number = ""
        """The extension under discussion, where it was given as digits."""
        self._proposal: Meaning | None = None
        """The operator or an urgent word, while the caller is asked whether they meant it."""
        self._unit: Unit | None = None
        """The department that the caller last named."""
        self._dialling = Dialling("hung_up", Callee(""), public=False)
        self._given_up: tuple[Dialling, ...] = ()
        self._greeted = False
        """The caller has said 喂，你好 or the like, which the first time is no failure."""
        self._giving_up = self._noisy = False
        self.context = Context()
        self.outcome: Outcome = "hung_up"
        self.callee: Callee | None = None
        self.confirmed = False
        self.detail = ""

    @property
    def is_over(self) -> bool:
        """Nothing that the caller does can change the ending any more."""
        return self._giving_up

    @property
    def single_keys(self) -> str:
        """The keys that mean something alone just now."""
        question = self.context.question
        choices = "123"[: len(self.context.offered)] if question is Question.CHOICE else ""
        return OPERATOR_KEY + (YES_KEY + NO_KEY if question.is_yes_or_no else choices)

    def greet(self) -> Reply:
        greeting = Prompt("greeting" if self._policy.is_open else "greeting_closed")
        return _after([greeting, *[Prompt("recorded")] * self._policy.recorded], self._ask_who())

    def hear(self, meaning: Meaning, noisy: bool = False) -> Reply:
        """`noisy` if the line is so loud that a failure is to be put down to it."""
        self._noisy = noisy
        return self._out_of_turns() or self._answer(meaning)

    def hear_keys(self, keys: str) -> Reply:
        if ending := self._out_of_turns():
            return ending
        if keys == START_OVER_KEY:
            return self._start_over()
        if keys == OPERATOR_KEY or (keys == self._policy.operator and keys not in self.single_keys):
            return self._to_operator()
        if keys in self.single_keys and len(keys) == 1:
            if self.context.question is Question.CHOICE:
                return self._answer(Meaning(choice=int(keys) - 1))
            return self._answer(Meaning(command=Kind.YES if keys == YES_KEY else Kind.NO))
        if keys not in self._extensions:
            return self._fail([Prompt("unknown_extension", number=keys)], self._ask_who)
        return self._dial_number("transferred", keys, Prompt("transferring_extension", number=keys))

    def hear_nothing(self, noisy: bool = False) -> Reply:
        self._noisy = noisy
        if self.context.question is Question.OBJECTION:
            return self._put_through()
        has_the_number = self.context.question is Question.CONNECT and self.outcome == "announced"
        if self.context.question is Question.ANYTHING_ELSE or (has_the_number and self._silences):
            return self._say_goodbye()
        self._silences += 1
        return self._out_of_turns() or self._retry("silence", self._silences)

    def hear_noise(self) -> Reply | None:
        """Something that was not speech. None unless there has been too much of it."""
        return self._out_of_turns()

    def sent_back(self, dialling: Dialling) -> Reply:
        """In place of the greeting."""
        self._dialling = dialling
        reply, self.detail = self.transfer_failed(), f"sent back by the PBX from {dialling.callee.extension}"
        return reply

    def transfer_connected(self, answered: bool = True, extension: str | None = None) -> None:
        """`extension` may be that of an earlier transfer, which had been given up."""
        tried = (self._dialling, *reversed(self._given_up))
        dialling = next((each for each in tried if each.callee.extension == extension), self._dialling)
        self.outcome, self.callee = dialling.outcome, dialling.callee
        if self.detail == _TRANSFER_FAILED:
            self.detail = ""
        if not answered and dialling.outcome == "transferred":
            self.detail = NOT_KNOWN_ANSWERED

    def caller_lost(self) -> None:
        """The transfer failed, and there is nobody left to tell."""
        self.outcome, self.callee, self.detail = "failed", self._dialling.callee, CALLER_KEPT

    def transfer_failed(self) -> Reply:
        dialling, self.detail = self._dialling, _TRANSFER_FAILED
        self._given_up += (dialling,)
        prompts = dialling.apology()
        if dialling.urgent and self._operator and self._operator != dialling.callee.extension:
            return _after(prompts, self._to_operator())
        if dialling.outcome == "operator":
            self._operator = None
        elif dialling.public:
            self.outcome, self.callee = "announced", dialling.callee
        if self._giving_up:
            return _after(prompts, self._say_goodbye())
        return self._ask_anything_else(*prompts)

    def fault(self) -> Reply:
        self.outcome = "failed"
        return self._give_up("a fault", Prompt("fault"))

    def _answer(self, meaning: Meaning) -> Reply:
        if meaning.urgent and meaning.tentative:
            return self._propose(meaning, Prompt("confirm_urgent"))
        if meaning.urgent:
            return self._to_emergency(meaning.urgent)
        if meaning.wish:
            self._wants_number = meaning.wish is Kind.NUMBER
        self._unit = meaning.unit or self._unit
        question = self.context.question
        if self._intent(meaning).wants_only_the_number:
            return self._give_number(self.context.offered[0], offer=meaning.command is not Kind.NO)
        if meaning.command is Kind.NO and question is not Question.REQUEST:
            return self._refused(meaning)
        if question.is_yes_or_no and self._intent(meaning).consents:
            return self._agreed()
        if self._intent(meaning).is_request:
            return self._request(meaning)  # Even after 總機, with which some callers address us.
        if meaning.choice is not None and question is Question.CHOICE and meaning.choice < len(self.context.offered):
            self.confirmed = True
            return self._serve(self.context.offered[meaning.choice], sure=False)
        return self._obey(meaning)

    def _obey(self, meaning: Meaning) -> Reply:
        if meaning.missing:
            return self._not_found(meaning.missing, meaning)
        match meaning.command:
            case Kind.OPERATOR if meaning.tentative and self._operator:
                return self._propose(meaning, Prompt("confirm_operator"))
            case Kind.OPERATOR:
                return self._to_operator()
            case Kind.GOODBYE:
                return self._say_goodbye()
            case Kind.START_OVER:
                return self._start_over()
            case Kind.HELP:
                return _after([Prompt("help"), *self._hints()], self._ask_same())
            case Kind.REPEAT | Kind.WAIT:
                return self._ask_same()
            case None | Kind.NO if self._intent(meaning).is_preamble and not self._greeted:
                self._greeted = True
                return self._ask_same()
        return self._no_match(meaning)

    def _intent(self, meaning: Meaning) -> Intent:
        return Intent(meaning, self.context, self._belief, self._policy.thresholds.reject)

    def _agreed(self) -> Reply:
        question = self.context.question
        if question is Question.ANYTHING_ELSE:
            return self._ask_who()
        if self._proposal:
            return self._to_emergency(self._proposal.urgent) if self._proposal.urgent else self._to_operator()
        self.confirmed |= question is not Question.CONNECT
        if question is Question.CONNECT or self._number:
            return self._put_through(Prompt("connecting"))
        return self._serve(self.context.offered[0], sure=False)

    def _refused(self, meaning: Meaning) -> Reply:
        question, offered = self.context.question, self.context.offered
        # After the number was read, 不用 turns down the transfer, and only 不是 the entry.
        served = question in (Question.CONNECT, Question.ANYTHING_ELSE) and not meaning.denied
        if not served:
            chosen_out = meaning.denied and question is Question.CHOICE
            self._belief = self._belief.after_declining((*meaning.denied, *(() if chosen_out else offered)))
        if meaning.denied and self.outcome == "announced" and question is not Question.CHOICE:
            self._take_back_announcement(meaning.denied)
        if self._intent(meaning).is_request:
            return self._request(meaning)
        if meaning.missing:
            return self._not_found(meaning.missing, meaning)
        if served:
            return self._ask_anything_else() if question is Question.CONNECT else self._say_goodbye()
        if question is Question.DETAIL:  # 不知道
            left = tuple(party for party in self.context.pool if party not in meaning.denied) or self.context.pool
            return self._fail([], lambda: self._tell_apart(left, asked_before=True))
        self._unit = None  # It may be the department that was wrong.
        runner_up = self._belief.guesses[0] if offered and self._belief.guesses else None
        if runner_up and runner_up.confidence >= _RUNNER_UP:
            return self._fail([], lambda: self._pursue(replace(runner_up, doubtful=True)))
        return self._fail([], self._ask_again)

    def _take_back_announcement(self, wrong: tuple[Party, ...]) -> None:
        if self.callee and any(party.extension == self.callee.extension for party in wrong):
            self.outcome, self.callee = "hung_up", None

    def _not_found(self, missing: Missing, meaning: Meaning) -> Reply:
        """A department from an earlier turn is then forgotten, so that the next try is looked for everywhere."""
        self._belief, self._unit = self._belief.after_hearing(meaning.guesses), meaning.unit
        report, context, question = after_missing(missing, self._belief.declined)
        return replace(self._fail([report], lambda: self._ask(context, question)), decision=Decision.REJECT)

    def _propose(self, meaning: Meaning, question: Prompt) -> Reply:
        self._number = ""
        reply = self._ask(Context(Question.CONFIRM), question)
        self._proposal = meaning
        return reply

    def _request(self, meaning: Meaning) -> Reply:
        if meaning.digits:
            return self._spoken_extension(meaning.digits, meaning.digits_confidence)
        narrowing = self.context.question in (Question.CHOICE, Question.DETAIL)
        was_unsure = narrowing and self._belief.total < self._policy.thresholds.accept
        pool, offered = set(self.context.pool), self.context.offered
        runners_up = pool - set(self._alike(offered[0])) if offered and not narrowing else set()
        self._belief = self._belief.after_hearing(meaning.guesses)
        best = self._belief.guesses[0]
        was_unsure |= meaning.addressed and not runners_up.isdisjoint(best.parties)
        # Whoever is left once others are declined, or of a group that was itself a guess, is asked about first.
        by_default = best.parties != meaning.guesses[0].parties
        if narrowing and set(best.parties) == pool:
            return self._fail([], lambda: self._tell_apart(best.parties, asked_before=True))
        return self._pursue(replace(best, doubtful=best.doubtful or by_default or was_unsure))

    def _pursue(self, guess: Guess) -> Reply:
        self._number, self.confirmed = "", False
        if len(guess.parties) > 1:
            return replace(_after(_about(guess), self._tell_apart(guess.parties)), decision=Decision.CONFIRM)
        if guess.confidence >= self._policy.thresholds.accept and not guess.doubtful:
            return replace(self._serve(guess.parties[0], sure=True), decision=Decision.ACCEPT)
        reply = self._confirm(guess.parties[0], "confirm_close" if guess.close else "confirm")
        return replace(_after(_about(guess), reply), decision=Decision.CONFIRM)

    def _tell_apart(self, parties: tuple[Party, ...], asked_before: bool = False) -> Reply:
        one_name = set(parties) <= set(self._alike(parties[0]))
        context, prompts = tell_apart(parties, one_name, asked_before, self._spell)
        return self._ask(context, *prompts)

    def _confirm(self, party: Party, wording: str = "confirm") -> Reply:
        return self._ask(Context(Question.CONFIRM, (party,), self._pool_around(party)), Prompt(wording, party))

    def _pool_around(self, party: Party) -> tuple[Party, ...]:
        """Its namesakes and the runners-up, since the answer may be 不是，是會計系的."""
        others = (other for guess in self._belief.guesses if guess.confidence >= _FAINTEST for other in guess.parties)
        return tuple(dict.fromkeys((*self._alike(party), *others)))

    def _spoken_extension(self, number: str, confidence: float) -> Reply:
        if number == self._policy.operator:
            return self._to_operator()
        if number not in self._extensions:
            return self._fail([Prompt("unknown_extension", number=number)], self._ask_who)
        self._number = number
        if confidence >= self._policy.thresholds.accept:
            return self._ask(Context(Question.OBJECTION), Prompt("transferring_extension", number=number))
        return self._confirm_number()

    def _confirm_number(self) -> Reply:
        return self._ask(Context(Question.CONFIRM), Prompt("confirm_extension", number=self._number))

    def _serve(self, party: Party, sure: bool) -> Reply:
        """It is settled who is wanted. If that was never asked, `sure`, the caller gets a moment to object."""
        about = Context(Question.CONNECT, (party,), self._pool_around(party))
        if party.extension is None:
            return self._ask_anything_else(Prompt("no_extension", party))
        if self._wants_number:
            return self._give_number(party, offer=True)
        if sure:
            return self._ask(replace(about, question=Question.OBJECTION), Prompt("transferring", party))
        chosen = self.context.question is Question.CHOICE
        self.context = about
        return self._put_through(Prompt("transferring", party) if chosen else Prompt("connecting"))

    def _give_number(self, party: Party, offer: bool) -> Reply:
        """With no `offer`, the caller has already said that they want no transfer."""
        about = Context(Question.CONNECT, (party,), self._pool_around(party))
        if party.extension is None:
            return self._ask_anything_else(Prompt("no_extension", party))
        if party.discreet:
            return self._ask(about, Prompt("number_private", party), Prompt("offer_connect"))
        self.outcome, self.callee = "announced", self._callee(party)
        number = Prompt("number", party, party.extension)
        if offer:
            return self._ask(about, number, Prompt("offer_connect"))
        return self._ask_anything_else(number, about=(party,))

    def _put_through(self, *prompts: Prompt) -> Reply:
        if self._number:
            return self._dial_number("transferred", self._number, *prompts)
        party = self.context.offered[0]
        return self._dial(Dialling("transferred", self._callee(party), public=not party.discreet), *prompts)

    def _callee(self, party: Party) -> Callee:
        return party.callee(next((g.confidence for g in self._belief.guesses if party in g.parties), None))

    def _dial_number(self, outcome: Outcome, extension: str, *prompts: Prompt) -> Reply:
        self.context, self.confirmed = Context(), False
        return self._dial(Dialling.to_number(outcome, extension), *prompts)

    def _dial(self, dialling: Dialling, *prompts: Prompt) -> Reply:
        """The one place where a transfer is made."""
        extension = dialling.callee.extension
        if extension is None or not (
            extension in self._extensions or extension == self._policy.operator or dialling.urgent
        ):
            raise AssertionError(f"{extension!r} is neither listed, nor the operator, nor set for an urgent word")
        self._dialling = dialling
        if not self._giving_up:
            self.detail = ""
        return Reply(prompts, Transfer(extension))

    def _to_operator(self) -> Reply:
        if self._operator is None:
            return self._fail([Prompt("no_operator")], self._ask_who)
        return self._dial_number("operator", self._operator, Prompt("operator"))

    def _to_emergency(self, extension: str) -> Reply:
        self.context, self.confirmed = Context(), False
        return self._dial(Dialling.to_emergency(extension), Prompt("urgent"))

    def _start_over(self) -> Reply:
        self._belief, self._wants_number, self._unit = Belief(), self._policy.announce, None
        return self._ask_who()

    def _say_goodbye(self) -> Reply:
        self._giving_up = True
        return Reply((Prompt("goodbye"),), HangUp())

    def _no_match(self, meaning: Meaning) -> Reply:
        question = self.context.question
        if question is Question.OBJECTION:
            return self._ask_same()
        if question is Question.REQUEST:
            self._belief = self._belief.after_hearing(meaning.guesses)
        reply = self._retry("no_match", self._failures - self._silences + 1)
        return replace(reply, decision=Decision.REJECT if question is Question.REQUEST else None)

    def _retry(self, trouble: str, count: int) -> Reply:
        """The second failure of any kind also says what can be said or pressed, as does any on a noisy line."""
        if self._noisy:
            return self._fail([Prompt("too_noisy"), *self._hints()], self._ask_same)
        hints = self._hints() if self._failures else []
        return self._fail([Prompt(f"{trouble}_{min(count, 2)}"), *hints], self._ask_same)

    def _hints(self) -> list[Prompt]:
        question = self.context.question
        kind = "yes_no" if question.is_yes_or_no else "choice" if question is Question.CHOICE else "request"
        return [Prompt(f"hint_{kind}"), *[Prompt("hint_operator")] * (self._operator is not None)]

    def _fail(self, prompts: list[Prompt], carry_on: Callable[[], Reply]) -> Reply:
        self._failures += 1
        if self._failures >= MOST_FAILURES:
            return self._give_up("three failures", Prompt("give_up"))
        return _after(prompts, carry_on())

    def _out_of_turns(self) -> Reply | None:
        self._turns += 1
        return self._give_up("too many turns", Prompt("give_up")) if self._turns > MOST_TURNS else None

    def _give_up(self, why: str, apology: Prompt) -> Reply:
        self._giving_up, self.detail = True, why
        return _after([apology], self._to_operator() if self._operator else self._say_goodbye())

    def _ask_who(self) -> Reply:
        return self._ask(Context(), Prompt("ask"))

    def _ask_again(self) -> Reply:
        return self._ask(Context(), Prompt("ask_again"))

    def _ask_anything_else(self, *first: Prompt, about: tuple[Party, ...] = ()) -> Reply:
        """One request is done with; the next starts afresh."""
        self._belief, self._unit = Belief(declined=self._belief.declined), None
        self._failures = self._silences = 0
        return self._ask(Context(Question.ANYTHING_ELSE, about), *first, Prompt("anything_else"))

    def _ask_same(self) -> Reply:
        """Whatever the caller said in the moment before a transfer, silence is no longer consent."""
        if self.context.question is not Question.OBJECTION:
            return Reply(self._question, self.context)
        return self._confirm_number() if self._number else self._confirm(self.context.offered[0])

    def _ask(self, context: Context, *question: Prompt) -> Reply:
        if context.offered or not context.question.is_yes_or_no:
            self._number = ""
        self.context, self._question, self._proposal = replace(context, unit=self._unit), question, None
        return Reply(question, self.context)


def _about(guess: Guess) -> list[Prompt]:
    return [Prompt("about_duty", term=guess.duty)] if guess.duty else []


def _after(prompts: list[Prompt], reply: Reply) -> Reply:
    return replace(reply, prompts=(*prompts, *reply.prompts))
