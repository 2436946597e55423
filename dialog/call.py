"""One call, with no I/O: frames, keys and transfer results go in, and actions come out. Time is counted in frames."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto

from data.calls import CallRecord, Turn
from dialog.actions import Action, Transfer
from dialog.conversation import Conversation, Reply
from dialog.keypad import KEYS, Keypad
from dialog.listening.attention import afterthought, is_noise, is_to_the_point, overheard
from dialog.listening.listener import LONGEST_TURN, Listener
from dialog.listening.scene import Source
from dialog.listening.turn import OpenTurn
from dialog.meaning import Context, Meaning, Question
from dialog.pcm import FRAME_BYTES, FRAME_TIME, frames_in
from dialog.playback import Playback
from dialog.policy import Policy
from dialog.prompts.pieces import Piece
from dialog.prompts.script import Script
from dialog.understanding.roster import Roster
from spotter.features import Samples, Seconds

_CONTINUATION = frames_in(0.8)
"""Speech that starts this soon after a reply cannot be an answer to it: the caller had not finished."""
_SOFT_START = frames_in(0.3)
"""A voice may take this long to show that it is the caller's."""
_MOST_CONTINUATIONS = 4
"""Each has the turn heard again."""
_KEY_TONE = frames_in(0.3)
"""For this long after a key, its tone may still be on the line."""
_LONGEST_TRANSFER = frames_in(120.0)
_LOGGED_CANDIDATES = 5


class _State(Enum):
    NEW = auto()
    TALKING = auto()
    TRANSFERRING = auto()
    ENDED = auto()


@dataclass(frozen=True, slots=True)
class _Resumable:
    """All that is needed to take back the last reply."""

    conversation: Conversation
    reply: Reply
    speech: bytes
    until: int
    continuations: int


class Call:
    def __init__(
        self,
        policy: Policy,
        roster: Roster,
        understand: Callable[[Samples, Context], Meaning],
        script: Script,
        render: Callable[[Piece], bytes],
    ) -> None:
        self._policy = policy
        self._understand = understand
        self._script = script
        self._conversation = Conversation(policy, roster.extensions, roster.alike, roster.spell)
        self._keypad = Keypad(sorted([*roster.extensions_in_order, *filter(None, [policy.operator])]))
        self._listener = Listener(policy.echo_db)
        self._playback = Playback(render)
        self._state = _State.NEW
        self._reply = Reply((), Context())
        self._now = self._waited = self._deaf_until = 0
        self._turn: OpenTurn | None = None
        self._resumable: _Resumable | None = None
        self._continuations = 0
        self._yielded = self._interrupted = False
        """The open turn is the caller's, so we are silent; and it came before the prompt had been heard out."""
        self.turns: list[Turn] = []
        self.meanings: list[Meaning | None] = []
        """Of each of the turns that was spoken."""
        self.transcript: list[tuple[str, str]] = []
        """Who said what, as "system" or "caller". A reply that is taken back goes from it, with its turn."""

    @property
    def ended(self) -> bool:
        return self._state is _State.ENDED

    @property
    def awaiting(self) -> Context | None:
        """What has been asked, once its prompt has played and until the caller starts to answer."""
        busy = self._playback.playing or self._yielded or self._keypad.keys
        then = self._reply.then
        return then if self._state is _State.TALKING and isinstance(then, Context) and not busy else None

    @property
    def prompt(self) -> str:
        """The text of the latest reply."""
        return "".join(map(self._script.text, self._reply.prompts))

    def start(self) -> list[Action]:
        return self._say(self._conversation.greet()) if self._state is _State.NEW else []

    def frame(self, pcm: bytes, played: bytes | None = None) -> list[Action]:
        """`played` is the frame that went out meanwhile, or empty for none, if the line can tell."""
        if self._state in (_State.NEW, _State.ENDED):
            return []
        self._now += 1
        self._listener.feed(pcm, self._playback.advance(played), self._playback.played, self._playback.playing)
        if self._state is _State.TRANSFERRING:
            self._waited += 1
            return self.transfer_result(False) if self._waited > _LONGEST_TRANSFER else []
        if self._keypad.keys:
            return self._playback.top_up() + self._enter(self._keypad.tick())
        if self._turn and not self._listener.in_turn:
            self._turn = None  # It was our own echo.
        if self._listener.starting and self._may_speak():
            self._listener.begin()
            self._turn = self._open_turn() if self._listener.in_turn else None
        if self._turn and ((actions := self._follow(self._turn)) or self._yielded):
            return actions
        return self._playback.top_up() if self._playback.playing else self._wait()

    def key(self, key: str) -> list[Action]:
        if self._state is not _State.TALKING or key not in KEYS or self._conversation.is_over:
            return []
        self._deaf_until = self._now + _KEY_TONE
        if key == "#" and not self._keypad.keys:
            return []  # It follows an extension that was already whole.
        self._close_turn()
        self._resumable = None
        stopping = self._playback.stop() if self._policy.barge_in else []
        return stopping + self._enter(self._keypad.press(key, self._conversation.single_keys))

    def transfer_result(self, connected: bool) -> list[Action]:
        if self._state is not _State.TRANSFERRING:
            return []
        if not connected:
            return self._say(self._conversation.transfer_failed())
        self._conversation.transfer_connected()
        return self.hang_up()

    def hang_up(self) -> list[Action]:
        """The caller has gone."""
        self._state = _State.ENDED
        return []

    def fail(self) -> list[Action]:
        """Something went wrong outside the conversation: apologise, and hand over to the operator or say goodbye."""
        if self._state in (_State.TRANSFERRING, _State.ENDED):
            return []
        self._close_turn()
        self._keypad.keys, self._resumable = "", None
        return self._say(self._conversation.fault())

    def record(self, call_id: str, started_at: datetime, caller: str = "", node: str = "") -> CallRecord:
        c = self._conversation
        duration = round(self._now * FRAME_TIME, 2)
        return CallRecord(
            call_id, started_at, duration, c.outcome, c.callee, c.confirmed, tuple(self.turns), caller, node, c.detail
        )

    def _may_speak(self) -> bool:
        if self._now < self._deaf_until or (self._playback.playing and not self._policy.barge_in):
            return False
        return isinstance(self._reply.then, Context) or self._continues()

    def _continues(self) -> bool:
        began = self._now - min(self._listener.age if self._turn else 0, _SOFT_START)
        return self._resumable is not None and began <= self._resumable.until

    def _open_turn(self, earlier: bytes = b"") -> OpenTurn:
        def understand(samples: Samples) -> Meaning:
            return self._understand(samples, self._conversation.context)

        return OpenTurn(self._listener, understand, self._policy.thresholds, earlier)

    def _close_turn(self) -> None:
        self._listener.end()
        self._turn, self._yielded, self._interrupted = None, False, False

    def _follow(self, turn: OpenTurn) -> list[Action]:
        """A voice that may be the room's is followed while all else goes on. Only the caller's pauses a prompt."""
        if self._listener.source is Source.CALLER and not self._yielded:
            return self._yield()
        if not self._yielded and not self._may_speak():
            self._close_turn()
        elif (meaning := turn.follow()) is not None:
            return self._end_turn(turn, meaning)
        return []

    def _yield(self) -> list[Action]:
        resumable = self._resumable if self._continues() else None
        self._resumable, self._yielded, self._interrupted = None, True, not self._playback.nearly_over
        self._continuations = resumable.continuations + 1 if resumable else 0
        self._turn = self._open_turn(resumable.speech if resumable else b"")
        if resumable:
            self._conversation, self._reply, self._interrupted = resumable.conversation, resumable.reply, False
            del self.turns[-1], self.meanings[-1], self.transcript[-2:]
        return self._playback.pause() if self._interrupted else self._playback.stop()

    def _end_turn(self, turn: OpenTurn, meaning: Meaning) -> list[Action]:
        question, thresholds = self._conversation.context.question, self._policy.thresholds
        if not self._yielded:
            heeded = overheard(meaning, question, self._listener.alone)
        else:
            heeded = None if is_noise(meaning, question, self._interrupted, thresholds) else meaning
            heeded = afterthought(heeded) if heeded and self._continuations else heeded
        if (heeded and is_to_the_point(heeded, thresholds)) or (self._yielded and meaning.names_nobody):
            self._listener.know_caller()
        elif self._interrupted and not heeded:
            self._listener.know_room()
        speech, delay, yielded = turn.speech, self._listener.pause * FRAME_TIME, self._yielded
        self._close_turn()
        if heeded:
            return self._answer(heeded, speech, delay, may_go_on=yielded or heeded is meaning)
        ending = self._conversation.hear_noise() if yielded else None
        return self._say(ending) if ending else self._playback.resume()

    def _answer(self, meaning: Meaning, speech: bytes, delay: Seconds, may_go_on: bool) -> list[Action]:
        self._resumable = None
        may_go_on &= self._continuations < _MOST_CONTINUATIONS and len(speech) // FRAME_BYTES < LONGEST_TURN // 4 * 3
        if may_go_on:
            until = self._now + _CONTINUATION
            self._resumable = _Resumable(copy(self._conversation), self._reply, speech, until, self._continuations)
        reply = self._conversation.hear(meaning, self._listener.noisy)
        shares = [
            party.callee(round(g.confidence / len(g.parties), 4))
            for g in meaning.guesses[:_LOGGED_CANDIDATES]
            for party in g.parties[:_LOGGED_CANDIDATES]
        ]
        self._log(
            Turn(
                "speech",
                " ".join(meaning.heard),
                decision=reply.decision.value if reply.decision else None,
                candidates=tuple(shares[:_LOGGED_CANDIDATES]),
                reply_delay=round(delay, 2),
                audio=speech if self._policy.recorded else None,
            ),
            meaning,
        )
        return self._say(reply)

    def _enter(self, keys: str | None) -> list[Action]:
        if keys is None:
            return []
        self._log(Turn("keys", keys))
        return self._say(self._conversation.hear_keys(keys))

    def _wait(self) -> list[Action]:
        """The prompt has played, and the caller is not known to be speaking."""
        then = self._reply.then
        if not isinstance(then, Context):
            self._state = _State.TRANSFERRING if isinstance(then, Transfer) else _State.ENDED
            self._waited, self._resumable = 0, None
            return [then]
        self._waited += 1
        consenting = then.question is Question.OBJECTION
        patience = frames_in(self._policy.objection_time if consenting else self._policy.answer_time)
        if self._turn or self._waited < patience:
            return []
        noisy = self._listener.noisy
        if not consenting:
            self._log(Turn("silence"))
            self._listener.forget_caller()
        return self._say(self._conversation.hear_nothing(noisy))

    def _log(self, turn: Turn, meaning: Meaning | None = None) -> None:
        self.meanings.append(meaning)
        self.turns.append(replace(turn, prompt=self.prompt, at=round(self._now * FRAME_TIME, 2)))
        self.transcript.append(("caller", turn.heard if turn.kind == "speech" else f"[{turn.heard or turn.kind}]"))

    def _say(self, reply: Reply) -> list[Action]:
        self._state, self._reply = _State.TALKING, reply
        if reply.prompts:
            self.transcript.append(("system", self.prompt))
        self._waited = 0
        return self._playback.start(piece for prompt in self._reply.prompts for piece in self._script.pieces(prompt))
