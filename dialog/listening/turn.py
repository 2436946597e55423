"""One turn, from its first voice to the moment at which it is over and its meaning is known."""

from collections.abc import Callable
from dataclasses import dataclass

from dialog.listening.attention import Footing, heeded, is_to_the_point
from dialog.listening.endpointing import FIRST_LOOK, USUAL
from dialog.listening.listener import LONGEST_TURN, Listener
from dialog.listening.phrases import Phrases
from dialog.listening.scene import Source
from dialog.meaning import Context, Meaning
from dialog.pcm import FRAME_BYTES, frames_in
from spotter.decision import Thresholds
from spotter.features import Samples

_LONG_PHRASE, _BREATH = frames_in(7.0), frames_in(0.2)
"""A phrase this long is heard at the next breath, so that no one recognition holds up other calls for long."""
_FAINT = frames_in(1.0)
"""After a sure name, a fainter voice that goes on for this long is somebody else's."""
_BRIEF, _LONGEST_OVERHEARD = frames_in(3.2), frames_in(12.0)
_GONE_QUIET = frames_in(2.0)
"""A room that talks soon talks again, so a stranger's long sentence is heard only if this much quiet follows."""


@dataclass(frozen=True, slots=True)
class SpokenTurn:
    meaning: Meaning | None
    """None if it was not said to us."""
    speech: bytes
    pause: int
    """The frames of quiet that ended it."""
    callers: bool
    """It is taken for the caller's, who may yet go on."""
    noisy: bool


class OpenTurn:
    def __init__(
        self,
        listener: Listener,
        understand: Callable[[Samples, Context], Meaning],
        context: Context,
        thresholds: Thresholds,
        footing: Footing,
        earlier: bytes,
    ) -> None:
        """`earlier` is the speech that it continues."""
        self._listener = listener
        self._question = context.question
        self._thresholds = thresholds
        self._phrases = Phrases(lambda samples: understand(samples, context), thresholds)
        self._earlier = earlier
        self._pause_to_end: int | None = None
        """Known once the turn has been heard up to the pause that it is in."""
        self.footing = footing

    @property
    def slack(self) -> int:
        """The frames before which it can be neither heard at a pause nor over."""
        listener = self._listener
        to_trail_off = _FAINT - listener.faint if listener.faint < _FAINT else _FAINT
        due = FIRST_LOOK if self._pause_to_end is None or self.footing is Footing.OVERHEARD else self._pause_to_end
        return max(0, min(due - listener.pause, FIRST_LOOK, to_trail_off))

    def follow(self) -> SpokenTurn | None:
        """After each frame. The turn, once it is over."""
        if self._listener.pause == 0:
            self._pause_to_end = None
        over = self._stranger_is_done() if self.footing is Footing.OVERHEARD else self._caller_is_done()
        return self._conclude() if over else None

    @property
    def _speech(self) -> bytes:
        return self._earlier + self._listener.speech()

    def _conclude(self) -> SpokenTurn:
        """What it meant also tells the listener whose voice that was, unless that is still in doubt."""
        listener, speech = self._listener, self._speech
        said = Meaning() if self._pause_to_end is None else self._phrases.meaning(speech)
        meaning = heeded(said, self.footing, self._question, self._thresholds, listener.alone, listener.noisy)
        callers = self.footing is not Footing.OVERHEARD or meaning is said
        if callers and ((meaning and is_to_the_point(meaning, self._thresholds)) or said.names_nobody):
            listener.know_caller()
        elif self.footing is Footing.INTERRUPTION and meaning is None:
            listener.know_room()
        return SpokenTurn(meaning, speech, listener.pause, callers, listener.noisy)

    def _caller_is_done(self) -> bool:
        listener = self._listener
        length = len(self._earlier) // FRAME_BYTES + listener.length
        too_long = length >= LONGEST_TURN
        if listener.pause == _BREATH and length - self._phrases.frames >= _LONG_PHRASE:
            self._phrases.hear(self._speech)
        trails_off = listener.faint == _FAINT and listener.pause < FIRST_LOOK
        if self._pause_to_end is None and (listener.pause >= FIRST_LOOK or too_long or trails_off):
            self._pause_to_end = self._phrases.hear(self._speech)
        if self._pause_to_end is None:
            return False
        return too_long or listener.pause >= self._pause_to_end or (trails_off and self._phrases.sure)

    def _stranger_is_done(self) -> bool:
        listener = self._listener
        spoken = listener.length - listener.pause
        if listener.pause == FIRST_LOOK and listener.weigh() is not Source.UNSURE:
            return listener.source is Source.ROOM
        if spoken > _LONGEST_OVERHEARD:
            return True
        wait = _GONE_QUIET if spoken > _BRIEF else FIRST_LOOK if listener.promising else USUAL
        if self._pause_to_end is None and listener.pause >= wait:
            self._pause_to_end = self._phrases.hear(self._speech)
        # Any prompt is still playing, so an answer is not kept waiting for more.
        return self._pause_to_end is not None and (self._pause_to_end <= USUAL or listener.pause >= self._pause_to_end)
