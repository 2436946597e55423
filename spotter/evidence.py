"""The terms of a reading's evidence. `verification` works them out, and a `Calibration` has their weights."""

PARTS = (
    "initials",
    "finals",
    "leftover",
    "tones",
    "tone_hmm",
    "contour",
    "surprisal",
    "syllables",
    "pauses",
    "clarity",
    "base_surprisal",
)
"""A new one goes last, since stored weights are in this order.

initials, finals: log likelihood ratios of the units to the best rival on their frames (equations 5-7)
leftover: the same for speech within the stretch, or cut by its edges, that the reading leaves unexplained
tones: the network's tone scores
tone_hmm, contour: the prosodic ratios to the anti-models (equations 8 and 9)
surprisal, syllables: how unlikely the reading is to turn up by chance, which favours the longer of two that fit
pauses: seconds by which gaps between its syllables exceed an unhurried pace
clarity: what turns the units' ratios into log probabilities, so that a reading gains little where noise leaves no rival
base_surprisal: the surprisal without tones, since a network is slower to hear a rare syllable than a rare tone
"""
