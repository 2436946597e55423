"""Finds keywords, given as toned syllables, in 8 kHz speech. `spotting` is the way in.

In reading order:

    What is asked     syllables, tones, keywords, vocabulary
    Sound             audio, features, pitch
    Scores            acoustic/, topology, confusions, frames, hearing
    Search            trellis, fillers, lattice, search, alignment, segmentation
    Verification      prosody, evidence, verification, matching, relations, ranking
    Decision          confidence, near/, decision, spotting
    Files             calibration, storage, weights/, errors
    Making them       channel, training/
    For comparison    papers/
"""
