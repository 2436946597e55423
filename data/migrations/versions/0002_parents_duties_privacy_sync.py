"""Departments' parents, entries' duties, the memory of private entries, and the state of the sync."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_IDENTITY = ("name", "department", "extensions", "listing")


def upgrade() -> None:
    op.add_column("departments", sa.Column("parent", sa.Text(), nullable=False, server_default=""))
    op.add_column("entries", sa.Column("duties", sa.JSON(), nullable=False, server_default="[]"))
    departed = op.create_table(
        "departed",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("department", sa.Text(), nullable=False),
        sa.Column("extensions", sa.JSON(), nullable=False),
        sa.Column("listing", sa.Text(), nullable=False),
        sa.Column("corrected_from", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_departed")),
    )
    op.create_table(
        "sync_state",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("turn", sa.Integer(), nullable=False),
        sa.Column("node", sa.Text(), nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("succeeded_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("problem", sa.Text(), nullable=False),
        sa.CheckConstraint("id = 1", name=op.f("ck_sync_state_one_row")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sync_state")),
    )
    op.execute("INSERT INTO sync_state (id, turn, node, problem) VALUES (1, 0, '', '')")
    _upgrade_history(departed)


def _upgrade_history(departed: sa.Table) -> None:
    """Its rows gain the new columns. It is also the only trace of private entries that were removed."""
    connection = op.get_bind()
    changes = sa.table("changes", sa.column("revision", sa.Integer()), sa.column("undo", sa.JSON()))
    present = set(connection.scalars(sa.text("SELECT name FROM entries")))
    for number in connection.scalars(sa.select(changes.c.revision)).all():
        this = changes.c.revision == number
        undo = connection.execute(sa.select(changes.c.undo).where(this)).scalar_one()
        for row in undo["departments"]["rows"]:
            row["parent"] = ""
        for row in undo["entries"]["rows"]:
            row["duties"] = []
        kept = set(undo["entries"]["keys"])
        removed = [row for row in undo["entries"]["rows"] if row["id"] not in kept and row["name"] not in present]
        if private := [_departed_row(row) for row in removed if row["listing"] != "public"]:
            connection.execute(sa.insert(departed), private)
        undo["departed"] = {"keys": [row["id"] for row in private], "rows": []}
        connection.execute(sa.update(changes).where(this).values(undo=undo))


def _departed_row(row: dict[str, Any]) -> dict[str, Any]:
    return {field: row[field] for field in ("id", *_IDENTITY)} | {
        "department": row["department"] or "",
        "corrected_from": {field: was for field, was in row["corrected_from"].items() if field in _IDENTITY},
    }
