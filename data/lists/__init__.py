"""Phone lists as files, in the shapes in which offices keep them. `reading` runs the stages, and `writing` exports.

- Bytes to a `sheet`: `formats`, `decoding`, `delimited`, `workbooks`, `contacts`; all within `limits`.
- A sheet to a `table` of rows: `headers`, `layout`, `headings`, `filling`, and `guessing` where there is no header.
- A row to cards: `tidying` (`people`, `flags`), then `fields` (`cells`, `extensions`, `duties`) and `departments`.
- Judging the result: `remarks` on each entry, and the `plausibility` of the whole.
"""
