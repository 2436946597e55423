"""What a meaning amounts to, given what was asked and what has been said before."""

from dataclasses import dataclass

from dialog.belief import Belief
from dialog.meaning import Context, Meaning, Question
from dialog.understanding.words import Kind

_REPEATED_TRY_LENIENCE = 0.1
"""When two tries point to one person, asking costs less than giving up, so a tenth of the usual confidence will do."""


@dataclass(frozen=True, slots=True)
class Intent:
    meaning: Meaning
    context: Context
    belief: Belief
    reject: float

    @property
    def is_request(self) -> bool:
        """Someone is named well enough to act on."""
        if self.meaning.digits:
            return True
        belief = self.belief.after_hearing(self.meaning.guesses)
        if not belief.guesses:
            return False
        repeated = bool(self.belief.guesses) and belief.guesses[0].parties == self.belief.guesses[0].parties
        return belief.total >= self.reject * (_REPEATED_TRY_LENIENCE if repeated and not self.meaning.command else 1)

    @property
    def is_preamble(self) -> bool:
        """喂，你好 or 我是李慧娜: it is understood, and the request is still to come."""
        meaning = self.meaning
        return meaning.names_nobody and meaning.choice is None and (meaning.command is None or meaning.addressed)

    @property
    def wants_only_the_number(self) -> bool:
        """不用轉，跟我講分機就好, or 幾號 once it has been read."""
        meaning, question = self.meaning, self.context.question
        if meaning.wish is not Kind.NUMBER or meaning.denied or meaning.missing or self.is_request:
            return False
        about_one = len(self.context.offered) == 1
        return about_one and (question is Question.CONNECT or (meaning.command is Kind.NO and question.is_yes_or_no))

    @property
    def consents(self) -> bool:
        meaning = self.meaning
        if self.is_request:
            # 對，王小明 agrees; 是林志明 does not.
            best = meaning.guesses[0].parties if meaning.guesses else ()
            return meaning.command is Kind.YES and best == self.context.offered and not meaning.digits
        if meaning.missing:
            return False
        if meaning.command is not None:
            return meaning.command is Kind.YES
        return meaning.names_nobody and meaning.wish is not None and self.context.question is not Question.ANYTHING_ELSE
