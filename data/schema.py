"""The tables. Any change here needs a migration in `data/migrations/versions`."""

from sqlalchemy import (
    JSON,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Float,
    ForeignKey,
    ForeignKeyConstraint,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

VERSION = "0003"
"""The last migration, known here so that opening an up-to-date database need not load Alembic."""

# Named constraints are ones that a later migration can alter, on SQLite too.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(referred_table_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)

state = Table(
    "directory_state",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    # Rises with every change, an undo included. Servers poll it, and writers take turns on it.
    Column("revision", Integer, nullable=False),
    Column("next_entry_id", Integer, nullable=False),
    CheckConstraint("id = 1", name="one_row"),
)

# A department outlives its last entry, so that its aliases are still there when it comes back.
departments = Table(
    "departments",
    metadata,
    Column("name", Text, primary_key=True),
    Column("aliases", JSON, nullable=False),
    Column("reading", Text, nullable=False),
    # For each field corrected by hand, what the imported file had in it.
    Column("corrected_from", JSON, nullable=False),
    Column("parent", Text, nullable=False, server_default=""),
)

# The lists are JSON because an entry is only ever read and written whole, and their order matters.
entries = Table(
    "entries",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("name", Text, nullable=False),
    Column("department", Text, ForeignKey("departments.name"), index=True),
    Column("extensions", JSON, nullable=False),
    Column("title", Text, nullable=False),
    Column("aliases", JSON, nullable=False),
    Column("reading", Text, nullable=False),
    Column("related", JSON, nullable=False),
    Column("kind", Text, nullable=False),
    Column("listing", Text, nullable=False),
    Column("recording", Text, nullable=False),
    Column("corrected_from", JSON, nullable=False),
    Column("added_by_hand", Boolean, nullable=False),
    # The row stays, so that the next import of the same file does not bring the entry back.
    Column("removed_by_hand", Boolean, nullable=False),
    Column("duties", JSON, nullable=False, server_default="[]"),
)

# Private entries that were removed, so that a person who is missing from one list is not public in the next.
departed = Table(
    "departed",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("name", Text, nullable=False),
    Column("department", Text, nullable=False),
    Column("extensions", JSON, nullable=False),
    Column("listing", Text, nullable=False),
    Column("corrected_from", JSON, nullable=False),
)

# Servers take turns on this row, and each reports from it how the last sync went.
sync_state = Table(
    "sync_state",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    # Rises whenever a sync starts.
    Column("turn", Integer, nullable=False),
    Column("node", Text, nullable=False),
    Column("started_at", DateTime(timezone=True)),
    Column("finished_at", DateTime(timezone=True)),
    Column("succeeded_at", DateTime(timezone=True)),
    # The kind of trouble for which the last one changed nothing; empty if it succeeded.
    Column("problem", Text, nullable=False),
    CheckConstraint("id = 1", name="one_row"),
)

changes = Table(
    "changes",
    metadata,
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("made_at", DateTime(timezone=True), nullable=False),
    Column("description", Text, nullable=False),
    # By table: the keys that the change wrote, and the rows that were there before. Migrations must update or clear it.
    Column("undo", JSON, nullable=False),
)

calls = Table(
    "calls",
    metadata,
    Column("id", Text, primary_key=True),
    Column("started_at", DateTime(timezone=True), nullable=False, index=True),
    Column("duration", Float, nullable=False),
    Column("outcome", Text, nullable=False),
    Column("name", Text),
    Column("department", Text),
    Column("extension", Text),
    Column("confidence", Float),
    Column("confirmed", Boolean, nullable=False),
    Column("caller", Text, nullable=False),
    Column("node", Text, nullable=False),
    Column("detail", Text, nullable=False),
)

turns = Table(
    "turns",
    metadata,
    Column("call_id", Text, ForeignKey("calls.id", ondelete="CASCADE"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("heard", Text, nullable=False),
    Column("prompt", Text, nullable=False),
    Column("decision", Text),
    Column("candidates", JSON, nullable=False),
    Column("at", Float, nullable=False),
    Column("reply_delay", Float),
)

# In the database, not in files: every server of a site can reach it, and it comes and goes with its call.
recordings = Table(
    "recordings",
    metadata,
    Column("call_id", Text, primary_key=True),
    Column("number", Integer, primary_key=True),
    # 8 kHz, 16-bit, little-endian.
    Column("samples", LargeBinary, nullable=False),
    ForeignKeyConstraint(["call_id", "number"], ["turns.call_id", "turns.number"], ondelete="CASCADE"),
)

refusals = Table(
    "refusals",
    metadata,
    Column("id", Text, primary_key=True),
    Column("at", DateTime(timezone=True), nullable=False, index=True),
    Column("node", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("count", Integer, nullable=False),
)
