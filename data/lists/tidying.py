"""From cells as an office fills them to cells that each hold what their column is for."""

import re
from functools import lru_cache

from data.lists.table import Cells
from data.units.paths import ARROW, split_parents, split_path


def tidy(cells: Cells) -> list[Cells]:
    """One row for each path in the department's cell. The units above become its parent, and related keywords."""
    rows = []
    for *wider, unit in _paths(cells.get("department", "")):
        above = [*(split_parents(cell) if (cell := cells.get("department_parent")) else [()])]
        paths = [(*path, *wider) for path in above]
        if any(paths):
            related = "\n".join([*(step for path in paths for step in path if step != unit), cells.get("related", "")])
            parent = ";".join(map(ARROW.join, paths))
            rows.append(cells | {"department": unit, "department_parent": parent, "related": related})
        else:
            rows.append(cells | {"department": unit})
    return rows


@lru_cache(maxsize=1 << 12)
def _paths(cell: str) -> list[tuple[str, ...]]:
    paths = [split_path(piece) for piece in re.split("[;；|]", cell) if piece.strip()]
    return paths if any(len(path) > 1 for path in paths) else [(";".join(path[0] for path in paths),)]
