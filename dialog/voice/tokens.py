"""What the voice's networks read: a row for each syllable or pause, and a row for each step of time."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from spotter.syllables import BLANK, FINAL_OF, INITIAL_OF, TONES, encode

Tokens = NDArray[np.int64]
"""(tokens, 5): INITIAL, FINAL, tone or kind of pause, and syllables since and until a pause."""
Durations = NDArray[np.int64]
"""(tokens, STATES), in vocoder steps."""

STATES = 8
INITIAL_STATES = 3
COMMA, STOP = ",", "."
"""A pause within a sentence, and the silence at either end of one."""
PAUSES = (COMMA, STOP)
TONE_KINDS = TONES + len(PAUSES)
FARTHEST = 6
"""Syllables farther than this from a pause all count alike."""
POSITIONS = 3


def tokenise(spoken: Sequence[str]) -> Tokens:
    """`spoken` has toned syllables after sandhi, and PAUSES, with one at each end."""
    pauses = np.array([index for index, item in enumerate(spoken) if item in PAUSES])
    rows = []
    for index, item in enumerate(spoken):
        if item in PAUSES:
            rows.append((BLANK, BLANK, TONES + PAUSES.index(item), 0, 0))
            continue
        base, tone = divmod(encode(item), TONES)
        following = np.searchsorted(pauses, index)
        since, until = index - pauses[following - 1], pauses[following] - index
        rows.append((INITIAL_OF[base], FINAL_OF[base], tone, min(since, FARTHEST), min(until, FARTHEST)))
    return np.array(rows, np.int64)


def unit_states(tokens: Tokens) -> NDArray[np.int64]:
    """Number each state of each token by its unit: (tokens, STATES), below UNITS × STATES."""
    states = np.arange(STATES)
    units = np.where(states < INITIAL_STATES, tokens[:, :1], tokens[:, 1:2])
    return np.asarray(units * STATES + states, np.int64)


def unroll(tokens: Tokens, durations: Durations) -> tuple[NDArray[np.int64], NDArray[np.float32]]:
    """For each step: its token's index and its unit state; and its place in the state, in the token, and the pace."""
    lengths, token_lengths = durations.ravel(), durations.sum(axis=1)
    state = np.repeat(np.arange(lengths.size), lengths)
    token = state // STATES
    middles = np.arange(len(state)) + 0.5
    left_of_state = (lengths.cumsum()[state] - middles) / lengths[state]
    left_of_token = (token_lengths.cumsum()[token] - middles) / token_lengths[token]
    positions = np.column_stack([2 * left_of_state - 1, 4 * left_of_token - 2, np.log(lengths[state]) - 1])
    return np.column_stack([token, unit_states(tokens).ravel()[state]]), positions.astype(np.float32)
