"""One call, with no I/O: frames, keys and transfer results go in, and actions come out. Time is counted in frames."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto

from data.calls import CallRecord, Turn
from dialog.actions import Action, Transfer
from dialog.conversation import Conversation, Reply
from dialog.dialling import Dialling
from dialog.keypad import KEYS, Keypad
from dialog.listening.attention import Footing
from dialog.listening.endpointing import FIRST_LOOK
from dialog.listening.listener import LONGEST_TURN, Listener
from dialog.listening.scene import Source
from dialog.listening.turn import OpenTurn, SpokenTurn
from dialog.meaning import Context, Meaning, Question
from dialog.pcm import FRAME_BYTES, FRAME_TIME, frames_in
from dialog.playback import Playback
from dialog.policy import Policy
from dialog.prompts.pieces import Piece
from dialog.prompts.script import Script
from dialog.understanding.roster import Roster
from spotter.features import Samples

_CONTINUATION = frames_in(0.8)
"""Speech that starts this soon after a reply cannot be an answer to it: the caller had not finished."""
_SOFT_START = frames_in(0.3)
"""A voice may take this long to show that it is the caller's."""
_MOST_AFTERTHOUGHTS = 4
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


class Call:
    def __init__(
        self,
        policy: Policy,
        roster: Roster,
        understand: Callable[[Samples, Context], Meaning],
        script: Script,
        render: Callable[[Piece], bytes | None],
    ) -> None:
        self._policy, self._roster = policy, roster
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
        self._afterthoughts = 0
        self.turns: list[Turn] = []
        self.meanings: list[Meaning | None] = []
        self.speeches: list[bytes] = []
        """Both for each of the turns, and empty for one that was not spoken."""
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

    @property
    def slack(self) -> int:
        """Whatever they hold, no action is due for so many frames, so that a line may gather them first."""
        then = self._reply.then
        if self._state is not _State.TALKING:
            return FIRST_LOOK
        if self._playback.playing or self._keypad.keys or not isinstance(then, Context):
            return 0
        return self._turn.slack if self._turn else min(FIRST_LOOK, self._patience(then) - self._waited)

    def start(self, failed: str = "") -> list[Action]:
        """`failed` is the extension that did not take this caller, if the PBX has sent them back."""
        if self._state is not _State.NEW:
            return []
        if not failed:
            return self._say(self._conversation.greet())
        holders, urgent = self._roster.holders(failed), self._roster.urgent.values()
        return self._say(
            self._conversation.sent_back(Dialling.sent_back(failed, holders, self._policy.operator, urgent))
        )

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
            self._turn = self._open_turn(Footing.OVERHEARD) if self._listener.in_turn else None
        if self._turn and ((actions := self._follow(self._turn)) or self._yielded):
            return actions
        return self._playback.top_up() if self._playback.playing else self._wait()

    def skip_frame(self) -> list[Action]:
        """In place of `frame`, if the caller is known to have hung up since. Only its time is counted."""
        self._now += 1
        return []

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
        return self.put_through() if connected else self._say(self._conversation.transfer_failed())

    def put_through(self, extension: str | None = None, answered: bool = True) -> list[Action]:
        """A transfer has succeeded, perhaps long after it was given up. Unless `answered`, only the PBX has it."""
        if self._state is not _State.ENDED:
            self._conversation.transfer_connected(answered, extension)
        return self.hang_up()

    def lose_caller(self) -> list[Action]:
        """The transfer has failed, and the PBX has not given the caller back."""
        if self._state is _State.TRANSFERRING:
            self._conversation.caller_lost()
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

    @property
    def _yielded(self) -> bool:
        """The caller is speaking, so we are not."""
        return self._turn is not None and self._turn.footing is not Footing.OVERHEARD

    def _open_turn(self, footing: Footing, earlier: bytes = b"") -> OpenTurn:
        context, thresholds = self._conversation.context, self._policy.thresholds
        return OpenTurn(self._listener, self._understand, context, thresholds, footing, earlier)

    def _close_turn(self) -> None:
        self._listener.end()
        self._turn = None

    def _follow(self, turn: OpenTurn) -> list[Action]:
        """A voice that may be the room's is followed while all else goes on. Only the caller's pauses a prompt."""
        yielded = self._yielded
        if not yielded and self._listener.source is Source.CALLER:
            return self._yield()
        if not yielded and not self._may_speak():
            self._close_turn()
        elif spoken := turn.follow():
            self._close_turn()
            if spoken.meaning:
                return self._answer(spoken, spoken.meaning, turn.footing)
            ending = self._conversation.hear_noise() if yielded else None
            return self._say(ending) if ending else self._playback.resume()
        return []

    def _yield(self) -> list[Action]:
        resumable = self._resumable if self._continues() else None
        self._resumable = None
        if resumable:
            self._conversation, self._reply = resumable.conversation, resumable.reply
            del self.turns[-1], self.meanings[-1], self.speeches[-1], self.transcript[-2:]
            self._turn = self._open_turn(Footing.AFTERTHOUGHT, resumable.speech)
            return self._playback.stop()
        heard_out = self._playback.nearly_over
        self._turn = self._open_turn(Footing.ANSWER if heard_out else Footing.INTERRUPTION)
        return self._playback.stop() if heard_out else self._playback.pause()

    def _answer(self, spoken: SpokenTurn, meaning: Meaning, footing: Footing) -> list[Action]:
        self._resumable = None
        self._afterthoughts = self._afterthoughts + 1 if footing is Footing.AFTERTHOUGHT else 0
        has_room = len(spoken.speech) // FRAME_BYTES < LONGEST_TURN // 4 * 3
        if spoken.callers and has_room and self._afterthoughts < _MOST_AFTERTHOUGHTS:
            until = self._now + _CONTINUATION
            self._resumable = _Resumable(copy(self._conversation), self._reply, spoken.speech, until)
        reply = self._conversation.hear(meaning, spoken.noisy)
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
                reply_delay=round(spoken.pause * FRAME_TIME, 2),
                audio=spoken.speech if self._policy.recorded else None,
            ),
            meaning,
            spoken.speech,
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
        if self._turn or self._waited < self._patience(then):
            return []
        noisy = self._listener.noisy
        if then.question is not Question.OBJECTION:
            self._log(Turn("silence"))
            self._listener.forget_caller()
        return self._say(self._conversation.hear_nothing(noisy))

    def _patience(self, asked: Context) -> int:
        consenting = asked.question is Question.OBJECTION
        return frames_in(self._policy.objection_time if consenting else self._policy.answer_time)

    def _log(self, turn: Turn, meaning: Meaning | None = None, speech: bytes = b"") -> None:
        self.meanings.append(meaning)
        self.speeches.append(speech)
        self.turns.append(replace(turn, prompt=self.prompt, at=round(self._now * FRAME_TIME, 2)))
        self.transcript.append(("caller", turn.heard if turn.kind == "speech" else f"[{turn.heard or turn.kind}]"))

    def _say(self, reply: Reply) -> list[Action]:
        self._state, self._reply = _State.TALKING, reply
        if reply.prompts:
            self.transcript.append(("system", self.prompt))
        self._waited = 0
        return self._playback.start(piece for prompt in self._reply.prompts for piece in self._script.pieces(prompt))
