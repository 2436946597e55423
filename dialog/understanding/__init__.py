"""From a turn's audio to what the caller means by it. `interpreter` puts the stages together.

What can be said   roster, from units, forms and spelling; words; grammar/
What was said      finding/, with digits and digit_loop/, gives mentions
What it amounts to grammar/chart gives a parse; requests and answers read it; showing lays it out
Who is meant       resolving/
For the spotter's matches in place of mentions: parsing and descriptions
"""
