"""Small directories, written in a line an entry."""

from data.directory import Department, Directory, Entry
from data.readings import read_name, read_text

NEVER_SURE = 1.01
"""As the threshold for accepting, it makes the receptionist confirm every name."""


def entry(name, department, extension, title=None, *, person=True, short=(), **fields):
    return Entry(
        hash((name, department, extension)),
        read_name(name) if person else read_text(name),
        department and Department(read_text(department), tuple(map(read_text, short))),
        (extension,) if extension else (),
        surname_length=int(person),
        title=title and read_text(title),
        **fields,
    )


def office(*entries):
    return Directory(entries)


def ending(line):
    """Let the call run out, and give its outcome and extension."""
    line.finish()
    record = line.call.record("", None)
    return record.outcome, record.callee and record.callee.extension
