"""The voice's two networks, after FastSpeech 2 (Ren et al., 2021) but convolutional throughout.

Each reads one long sequence, so a batch is recordings end to end, kept apart by their silences.
A speaker is a vector of weights over the training speakers, so that a voice can be a blend.
"""

import torch
from torch import Tensor, nn

from dialog.voice import vocoder
from dialog.voice.tokens import FARTHEST, POSITIONS, STATES, TONE_KINDS
from spotter.syllables import UNITS

STEPS_PER_FRAME = 2
"""The sound network works on pairs of vocoder steps, which halves its cost."""

_TIMING_WIDTH = 96
_CONTEXT_WIDTH = 128
_SOUND_WIDTH = 256
_SOUND_REACHES = (1, 2, 4, 1, 1)
_DROPOUT = 0.15


class _Block(nn.Module):
    """A residual convolution of three taps, written as matrix products since those are fastest on a CPU."""

    def __init__(self, width: int, reach: int = 1, dropout: float = 0.0) -> None:
        super().__init__()
        self._reach = reach
        self.norm = nn.LayerNorm(width, elementwise_affine=False)
        self.mix = nn.Sequential(nn.Linear(3 * width, width), nn.SiLU(), nn.Dropout(dropout), nn.Linear(width, width))

    def forward(self, sequence: Tensor) -> Tensor:
        middle = self.norm(sequence)
        edge = torch.zeros_like(middle[: self._reach])
        taps = [torch.cat([edge, middle[: -self._reach]]), middle, torch.cat([middle[self._reach :], edge])]
        return torch.add(sequence, self.mix(torch.cat(taps, dim=1)))


class _Context(nn.Module):
    """Each token in the light of its neighbours."""

    def __init__(self, width: int, speakers: int) -> None:
        super().__init__()
        sizes = (UNITS, UNITS, TONE_KINDS, FARTHEST + 1, FARTHEST + 1)
        self.columns = nn.ModuleList(nn.Embedding(size, width) for size in sizes)
        self.speaker = nn.Embedding(speakers, width)
        self.blocks = nn.Sequential(_Block(width, dropout=_DROPOUT), _Block(width, dropout=_DROPOUT))

    def forward(self, tokens: Tensor, speakers: Tensor) -> Tensor:
        embedded = speakers @ self.speaker.weight
        for column, embedding in enumerate(self.columns):
            embedded = embedded + embedding(tokens[:, column])
        context: Tensor = self.blocks(embedded / 2)
        return context


class TimingNetwork(nn.Module):
    def __init__(self, speakers: int) -> None:
        super().__init__()
        self.context = _Context(_TIMING_WIDTH, speakers)
        self.head = nn.Linear(_TIMING_WIDTH, STATES)

    def forward(self, tokens: Tensor, speakers: Tensor) -> Tensor:
        """The log of each state's expected duration: (tokens, STATES)."""
        return torch.add(self.head(self.context(tokens, speakers)).float() / 4, 1)


class SoundNetwork(nn.Module):
    def __init__(self, speakers: int) -> None:
        super().__init__()
        self.context = _Context(_CONTEXT_WIDTH, speakers)
        self.state = nn.Embedding(UNITS * STATES, _CONTEXT_WIDTH)
        self.position = nn.Linear(POSITIONS, _CONTEXT_WIDTH)
        self.join = nn.Linear(STEPS_PER_FRAME * _CONTEXT_WIDTH, _SOUND_WIDTH)
        self.blocks = nn.Sequential(*(_Block(_SOUND_WIDTH, reach) for reach in _SOUND_REACHES))
        self.head = nn.Linear(_SOUND_WIDTH, STEPS_PER_FRAME * vocoder.WIDTH)
        nn.init.zeros_(self.head.weight)

    def forward(self, tokens: Tensor, speakers: Tensor, indices: Tensor, positions: Tensor) -> Tensor:
        """Standardised vocoder parameters, with voicing as a logit, for an even number of steps of `unroll`."""
        steps = self.context(tokens, speakers).index_select(0, indices[:, 0]) / 2
        steps = steps + self.state(indices[:, 1]) + self.position(positions)
        frames = self.blocks(self.join(steps.reshape(-1, STEPS_PER_FRAME * _CONTEXT_WIDTH)))
        parameters: Tensor = self.head(frames).float().reshape(-1, vocoder.WIDTH)
        return parameters
