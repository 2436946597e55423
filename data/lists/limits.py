"""How much a list may hold. Beyond these it is far likelier to be the wrong file than a phone list."""

MEGABYTE = 1 << 20
FILE_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 400 * MEGABYTE
"""Of a workbook, which is a zip archive."""
ROWS = 500_000
CELLS = 10_000_000
TEXT_LENGTH = 100
"""Characters in one name, title, alias or keyword."""
CELL_LENGTH = 1000
"""Characters in a cell of several names, departments or extensions."""
EXTENSION_LENGTH = 20
