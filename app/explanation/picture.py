"""The explanation as one picture: spectrogram, pitch, lattice, and the candidates with their part scores."""

import sys
import warnings
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager, ft2font
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from app.errors import AppError
from app.explanation.analysis import Explanation, Row
from app.explanation.text import reasons
from spotter.features import HOP, SAMPLE_RATE, frame_count, frame_time, windows
from spotter.hearing import Hearing
from spotter.syllables import BASES

_SPECTRUM_WINDOW = 256
_LATTICE_BEAM = 6.0
_LATTICE_LANES = 7
_INCHES_A_SYLLABLE = 0.6
_ACCENT = "#c0392b"
_BLUE = "#2166ac"


def draw(explanation: Explanation, title: str, path: Path) -> None:
    hearing, rows = explanation.hearing, explanation.rows
    style: dict[Any, Any] = {"font.family": ["DejaVu Sans", *_chinese_font()], "font.size": 9, "text.parse_math": False}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((max(12, 3 + _INCHES_A_SYLLABLE * len(hearing.best_path)), 11), layout="constrained")
        figure.suptitle(f"{title}\n{reasons(explanation)[0]}", fontsize=11)
        spectrum, pitch, lattice, places, parts = figure.subplots(5, height_ratios=(3, 2, 3, 2.4, 2.6))
        _draw_spectrogram(spectrum, hearing)
        _draw_pitch(pitch, hearing)
        _draw_lattice(lattice, hearing)
        _draw_places(places, rows)
        _draw_parts(parts, rows)
        for axes in (spectrum, pitch, lattice, places):
            axes.set_xlim(frame_time(0), frame_time(frame_count(len(hearing.samples))))
        try:
            figure.savefig(path, dpi=110)
        except ValueError as error:
            raise AppError(f"cannot draw {path}: {error}") from error


def _chinese_font() -> list[str]:
    """The first installed font that has both Traditional and Simplified characters."""
    for path in sorted(font_manager.findSystemFonts()):
        try:
            font = ft2font.FT2Font(path)
        except (OSError, RuntimeError):
            continue
        if all(font.get_char_index(ord(character)) for character in "號号"):
            # matplotlib's own list is a cache, which lacks fonts installed after it was made.
            font_manager.fontManager.addfont(path)
            return [font.family_name]
    print("chahao: names will be boxes until a Chinese font, such as Noto Sans CJK, is installed", file=sys.stderr)
    return []


def _draw_spectrogram(axes: Axes, hearing: Hearing) -> None:
    spectrum = np.abs(np.fft.rfft(windows(hearing.samples, _SPECTRUM_WINDOW) * np.hanning(_SPECTRUM_WINDOW)))
    decibels = 20 * np.log10(spectrum / (spectrum.max() + 1e-9) + 1e-9)
    extent = (frame_time(0), frame_time(frame_count(len(hearing.samples))), 0, SAMPLE_RATE / 2)
    axes.imshow(decibels.T, "Greys", aspect="auto", origin="lower", extent=extent, vmin=-60, vmax=0)
    axes.set_ylabel("spectrum (Hz)")


def _draw_pitch(axes: Axes, hearing: Hearing) -> None:
    track = hearing.pitch
    voiced = (track.voicing > 0.4) & (track.energy > -3)
    times = frame_time(0) + np.flatnonzero(voiced) * HOP / SAMPLE_RATE
    axes.plot(times, track.hertz[voiced], ".", color=_BLUE, markersize=4)
    axes.set_ylabel("pitch (Hz)")


def _draw_lattice(axes: Axes, hearing: Hearing) -> None:
    """The best arcs, each in the highest lane that is free; the best path is in red."""
    lattice = hearing.lattice
    on_path = {(heard.syllable, heard.start, heard.end) for heard in hearing.best_path}
    arcs: list[tuple[bool, float, str, int, int]] = []
    for reach, node, rank in np.argwhere(lattice.scores > -_LATTICE_BEAM):
        syllable = f"{BASES[lattice.bases[reach, node, rank]]}{lattice.tones[reach, node].argmax() + 1}"
        start, end = lattice.nodes[[node, node + reach + 1]] // lattice.steps_per_frame
        arcs.append(((syllable, start, end) in on_path, lattice.scores[reach, node, rank], syllable, start, end))
    taken = np.zeros((_LATTICE_LANES, lattice.nodes[-1]), bool)
    drawn: list[tuple[str, int, int]] = []
    for best, score, syllable, start, end in sorted(arcs, reverse=True):
        free = np.flatnonzero(~taken[:, start:end].any(axis=1))
        if len(free) and not any(syllable == other and start < to and since < end for other, since, to in drawn):
            taken[free[0], start:end] = True
            drawn.append((syllable, start, end))
            colour, strength = _ACCENT if best else _BLUE, 0.1 + 0.4 * np.exp(score / 2)
            left, width = frame_time(start), frame_time(end) - frame_time(start)
            axes.barh(free[0], width, 0.85, left, color=colour, alpha=strength, edgecolor="white")
            axes.text(left + 0.005, free[0], syllable, va="center", fontsize=8)
    axes.set(ylim=(_LATTICE_LANES - 0.5, -0.5), yticks=[], ylabel="syllable lattice")


def _draw_places(axes: Axes, rows: tuple[Row, ...]) -> None:
    """Where each candidate's name was matched, and its secondary keywords in grey."""
    for lane, row in enumerate(rows):
        for match in (row.candidate.primary, *row.candidate.secondaries):
            colour = "grey" if match is not row.candidate.primary else _ACCENT if lane == 0 else _BLUE
            axes.barh(lane, match.end - match.start, 0.8, match.start, color=colour, alpha=0.3)
            axes.text(match.start + 0.005, lane, " ".join(match.reading), va="center", fontsize=8)
    _label_rows(axes, rows)
    axes.set_xlabel("seconds")


def _draw_parts(axes: Axes, rows: tuple[Row, ...]) -> None:
    """Each term of each score, coloured by how it compares with the winner's."""
    if not rows:
        axes.set_axis_off()
        return
    values = np.array([[*row.terms.values(), row.candidate.score] for row in rows])
    axes.imshow(values - values[0], "RdBu", aspect="auto", vmin=-14, vmax=14)
    for (lane, column), value in np.ndenumerate(values):
        dark = abs(value - values[0, column]) > 9
        axes.text(column, lane, f"{value:+.1f}", ha="center", va="center", color="white" if dark else "black")
    axes.set_xticks(range(values.shape[1]), [*rows[0].terms, "score"])
    axes.set_xlabel("log odds; red is worse than the first candidate, blue is better")
    _label_rows(axes, rows)


def _label_rows(axes: Axes, rows: tuple[Row, ...]) -> None:
    axes.set_yticks(range(len(rows)), [f"{row.label}  {row.candidate.confidence:.0%}" for row in rows])
    axes.set_ylim(max(len(rows), 1) - 0.5, -0.5)
