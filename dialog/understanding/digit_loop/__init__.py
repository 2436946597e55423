"""The digit loop behind `digits.find_digits`.

grammar   how numbers are said, and which digits a string of syllables spells
prior     which numbers callers to this office say
segments  how well each syllable of the grammar fits each stretch of a turn, in sound and in length
search    the best strings, by a beam over the three
"""
