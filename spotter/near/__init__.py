"""Whether a name that fits well was said, or an unlisted one that differs from it in one syllable.

substitutes  how well every other syllable fits in each place of a reading
chance       the calibrated probability that one of them was said
"""
