"""Builds the spotter that the settings ask for, and runs it against a directory."""

import sys
from dataclasses import dataclass, replace
from typing import Any

from app.settings import Settings
from app.settings.recognition import RecognitionSettings
from data.directory import Directory, Entry
from dialog.targets import entry_target
from spotter.acoustic import whisper_weights
from spotter.decision import Thresholds
from spotter.spotting import Spotter, Spotting, open_spotter
from spotter.vocabulary import Vocabulary


def choose_model(settings: RecognitionSettings) -> str:
    """The model's name. Says so on stderr when it falls back on the weaker one."""
    if settings.model != "auto":
        return settings.model
    if whisper_weights.locate(settings.whisper_folder):
        return "whisper"
    print(f"chahao: using the compact model; for a more accurate one, {whisper_weights.HOW_TO_GET}", file=sys.stderr)
    return "compact"


def load_spotter(settings: Settings) -> Spotter:
    chosen = settings.recognition
    spotter = open_spotter(choose_model(chosen), chosen.whisper_folder, chosen.weights_folder)
    if chosen.method != "default":
        from spotter.papers.methods import METHODS

        spotter = replace(spotter, method=METHODS[chosen.method])
    return replace(spotter, thresholds=Thresholds(chosen.accept, chosen.reject))


@dataclass(frozen=True)
class Listing:
    """The entries that can be found, in the order of the vocabulary's targets."""

    entries: tuple[Entry, ...]
    vocabulary: Vocabulary

    def describe(self, spotting: Spotting) -> dict[str, Any]:
        """The result as `chahao spot --json` gives it."""
        candidates = [(self.entries[candidate.target], candidate) for candidate in spotting.candidates]
        return {
            "decision": spotting.decision.value,
            "candidates": [
                {
                    "name": entry.name.text,
                    "department": entry.department.name.text if entry.department else "",
                    "extension": entry.extensions[0] if entry.extensions else "",
                    "confidence": round(candidate.confidence, 4),
                }
                for entry, candidate in candidates
            ],
            "near": round(sum(candidate.near for candidate in spotting.candidates), 4),
        }


def compile_listing(directory: Directory) -> Listing:
    entries = tuple(entry for entry in directory.entries if entry.listing != "unlisted")
    return Listing(entries, Vocabulary([entry_target(entry) for entry in entries]))
