"""The CTC objective over INITIALs and FINALs, with and without tones, and the matching error rates."""

from collections.abc import Sequence

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional

from spotter.syllables import BLANK, FINAL_OF, FIRST_FINAL, INITIAL_OF, TONES, UNITS


def ctc_loss(logits: Tensor, syllables: Sequence[Sequence[int]]) -> Tensor:
    """The mean of the toneless and the toned loss, per unit."""
    lengths = [2 * len(one) for one in syllables]
    targets = _targets([code for one in syllables for code in one])
    frames = [logits.shape[1]] * len(logits)
    toneless, toned = (
        functional.ctc_loss(
            scores.transpose(0, 1), target, torch.tensor(frames), torch.tensor(lengths), BLANK, "sum", True
        )
        for scores, target in zip(_scores(logits), targets, strict=True)
    )
    return (toneless + toned) / max(2 * sum(lengths), 1)


def unit_errors(logits: Tensor, syllables: Sequence[int]) -> list[int]:
    """Toneless and toned edit distances between one utterance's best path and its units."""
    paths = [scores.argmax(-1).unique_consecutive() for scores in _scores(logits)]
    return [
        Levenshtein.distance(path[path != BLANK].tolist(), target.tolist())
        for path, target in zip(paths, _targets(syllables), strict=True)
    ]


def _scores(logits: Tensor) -> tuple[Tensor, Tensor]:
    """Log probabilities of the units, and of the units with each FINAL split five ways by tone."""
    units, tones = logits[..., :UNITS].float().log_softmax(-1), logits[..., UNITS:].float().log_softmax(-1)
    toned_finals = (units[..., FIRST_FINAL:, None] + tones[..., None, :]).flatten(-2)
    return units, torch.cat([units[..., :FIRST_FINAL], toned_finals], -1)


def _targets(syllables: Sequence[int]) -> tuple[Tensor, Tensor]:
    bases, tones = np.divmod(np.array(syllables, np.int64), TONES)
    initials, finals = INITIAL_OF[bases].astype(np.int64), FINAL_OF[bases]
    toned_finals = FIRST_FINAL + (finals - FIRST_FINAL) * TONES + tones
    toneless, toned = (torch.from_numpy(np.column_stack([initials, f]).ravel()) for f in (finals, toned_finals))
    return toneless, toned
