"""Puts the spotter, the voice and a directory together, and answers calls with them."""

import os
from dataclasses import dataclass
from datetime import UTC, datetime

from app.recognition import load_spotter
from app.settings import Settings
from app.settings.folders import prompts_folder
from data.directory import Directory
from dialog.call import Call
from dialog.errors import DialogError
from dialog.hours import OfficeHours
from dialog.meaning import Context, Meaning
from dialog.pcm import to_samples
from dialog.policy import Policy
from dialog.prompts.pieces import text_pieces
from dialog.prompts.prompt import Prompt
from dialog.prompts.script import Script
from dialog.prompts.speaker import Speaker
from dialog.understanding.grammar.loading import load_grammar
from dialog.understanding.interpreter import Interpreter
from dialog.understanding.roster import Roster
from dialog.voice.builtin import PACKAGED, BuiltInVoice
from dialog.voice.command import CommandVoice
from spotter.features import Samples
from spotter.spotting import Spotter


@dataclass(frozen=True, slots=True)
class Fallback:
    """What to do with a caller whose conversation is lost: play this, then transfer, or hang up if there is nobody."""

    pcm: bytes
    operator: str | None


class Receptionist:
    def __init__(
        self, settings: Settings, directory: Directory, spotter: Spotter | None = None, warm: bool = True
    ) -> None:
        """`warm` does at once the slow things that would otherwise delay the first caller."""
        self._settings = settings
        dialog = settings.dialog
        self._hours = OfficeHours(dialog.hours, dialog.holidays, dialog.workdays)
        self._warm = warm
        self.load_prompts()
        self._grammar = load_grammar(dialog.grammar)
        self.spotter = spotter or load_spotter(settings)
        self.use(directory)
        if warm:
            # Words that it does not know make it search for a name as well.
            self.understand(self.sample_speech("請幫我轉一二三，春眠不覺曉"), Context())

    @property
    def model_name(self) -> str:
        return self.spotter.model.name

    @property
    def fallback(self) -> Fallback:
        """In office hours."""
        return self._fallback(self._settings.dialog.operator)

    @property
    def closed_fallback(self) -> Fallback:
        return self._fallback(self._settings.dialog.closed_operator)

    def load_prompts(self) -> None:
        """Again, if recordings have changed. Safe to call from another thread."""
        script, speaker = load_script(self._settings), load_speaker(self._settings)
        for piece in script.fixed():
            if self._warm or piece.recording:
                speaker.keep(piece)
        self._speaker, self._script = speaker, script

    def use(self, directory: Directory) -> None:
        """Calls in progress keep the directory that they began with. Safe to call from another thread."""
        self.roster = Roster(directory, self._grammar, self._settings.dialog.urgent)

    def answer(self, now: datetime | None = None, live: bool = False) -> Call:
        """A `live` call's frames come in real time, so it need not wait for a slow voice."""
        roster, render = self.roster, self._speaker.render_if_ready if live else self._speaker.render
        policy = self._policy(now or datetime.now(UTC))
        return Call(policy, roster, Interpreter(self.spotter, roster).understand, self._script, render)

    def understand(self, samples: Samples, context: Context) -> Meaning:
        """One turn, outside any call."""
        return Interpreter(self.spotter, self.roster).understand(samples, context)

    def speak(self, text: str) -> Samples:
        return speak(self._speaker, text, self._settings)

    def sample_speech(self, text: str) -> Samples:
        """In the packaged voice at its usual pace, and so the same at every site."""
        return speak(Speaker(BuiltInVoice()), text, self._settings)

    def _fallback(self, operator: str | None) -> Fallback:
        prompts = Prompt("fault"), Prompt("operator" if operator else "goodbye")
        pieces = (piece for prompt in prompts for piece in self._script.pieces(prompt))
        return Fallback(b"".join(map(self._speaker.render, pieces)), operator)

    def _policy(self, now: datetime) -> Policy:
        dialog = self._settings.dialog
        is_open = self._hours.is_open(now.astimezone(self._settings.zone))
        return Policy(
            operator=dialog.operator if is_open else dialog.closed_operator,
            is_open=is_open,
            announce=(dialog.action if is_open else dialog.closed_action or dialog.action) == "announce",
            recorded=self._settings.calls.record,
            thresholds=self.spotter.thresholds,
            barge_in=dialog.barge_in,
            echo_db=dialog.echo_db,
            answer_time=dialog.answer_seconds,
            objection_time=dialog.objection_seconds,
        )


def load_roster(settings: Settings, directory: Directory) -> Roster:
    return Roster(directory, load_grammar(settings.dialog.grammar), settings.dialog.urgent)


def load_script(settings: Settings) -> Script:
    folder = prompts_folder(settings)
    in_use = settings.dialog.recordings or os.path.isdir(folder)  # noqa: PTH112 (Path.is_dir raises if it is forbidden)
    return Script(settings.locale, settings.dialog.prompts, folder if in_use else None)


def load_speaker(settings: Settings, understudy: bool = True) -> Speaker:
    """With no `understudy`, a voice command that fails is an error."""
    voice = settings.voice
    built_in = BuiltInVoice(voice.folder or PACKAGED, voice.speed)
    if not voice.command:
        return Speaker(built_in)
    command = CommandVoice(voice.command, voice.command_input == "pinyin", voice.command_seconds)
    return Speaker(command, built_in if understudy else None)


def speak(speaker: Speaker, text: str, settings: Settings) -> Samples:
    """Any text, as sentences."""
    pieces = text_pieces(f"{text}\n", settings.locale)
    if not any(piece.phrase for piece in pieces):
        raise DialogError("there is nothing to say in that text")
    return to_samples(b"".join(map(speaker.render, pieces)))
