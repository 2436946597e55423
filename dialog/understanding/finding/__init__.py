"""From a hearing to the mentions in it.

finder    puts the rest together
glossary  all that can be mentioned, which `scanning` finds wherever it fits
numbers   spoken extensions
placing   where a mention stands, and where the caller paused
muting    a hearing without some of its syllables
"""
