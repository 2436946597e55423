"""The CPU time of `chahao import`, from starting the command to its end: python -m tests.benchmarks.importing"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from statistics import median

from data.cards import Card
from data.lists.writing import write_list
from data.sample.names import invent_names
from data.sample.university import invent_university

LOAD = "from app.directories import *; from app.settings import *; load_directory(load_settings())"
MARKUP = {
    ".html": ("<table>", "<td>{}</td>", "<tr>{}</tr>\n", "</table>"),
    ".md": ("", " {} |", "|{}\n", ""),
    ".docx": (
        '<w:document xmlns:w="w"><w:body><w:tbl>',
        '<w:tc><w:tcPr><w:tcW w:w="2000"/></w:tcPr><w:p><w:r><w:rPr><w:b/></w:rPr><w:t>{}</w:t></w:r></w:p></w:tc>',
        "<w:tr>{}</w:tr>",
        "</w:tbl></w:body></w:document>",
    ),
}


def invented_cards(count):
    departments = [department.name for department in invent_university()[1]]
    names = enumerate(invent_names(count, seed=1))
    return [Card(name.text, departments[n % len(departments)], (str(100_000 + n),), "教授") for n, name in names]


def write_big5(path, cards):
    rows = "".join(f"{c.name},{c.department},06-2757575轉{c.extensions[0]},{c.title}\r\n" for c in cards)
    path.write_text("電話簿\r\n姓名,單位,分機,職稱\r\n" + rows, encoding="cp950", errors="replace")


def write_vcards(path, cards):
    card = "BEGIN:VCARD\nVERSION:3.0\nFN:{0}\nORG:大學;{1}\nTEL;TYPE=WORK:{2[0]}\nTITLE:{3}\nEND:VCARD\n"
    path.write_text("".join(card.format(*c) for c in cards), encoding="utf-8")


def write_ldif(path, cards):
    record = "dn: uid=u{2[0]},dc=example\ncn: {0}\nou: {1}\ntelephoneNumber: {2[0]}\ntitle: {3}\n\n"
    path.write_text("".join(record.format(*c) for c in cards), encoding="utf-8")


def as_rows(cards):
    return [("姓名", "單位", "分機", "職稱"), *((c.name, c.department, c.extensions[0], c.title) for c in cards)]


def write_markup(path, cards):
    """A web page, Markdown or a Word table, by the file's suffix."""
    start, cell, row, end = MARKUP[path.suffix]
    lines = [row.format("".join(map(cell.format, cells))) for cells in as_rows(cards)]
    text = start + "".join([lines[0], "|-|-|-|-|\n" * (path.suffix == ".md"), *lines[1:]]) + end
    if path.suffix == ".docx":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("word/document.xml", text)
    else:
        path.write_text(text, encoding="utf-8")


def write_json(path, cards):
    header, *rows = as_rows(cards)
    path.write_text(json.dumps([dict(zip(header, row, strict=True)) for row in rows]), encoding="utf-8")


def write_phone_book(path, cards):
    entry = "<DirectoryEntry><Name>{0}</Name><Telephone>{2[0]}</Telephone></DirectoryEntry>\n"
    path.write_text(f"<IPPhoneDirectory>{''.join(entry.format(*c) for c in cards)}</IPPhoneDirectory>", "utf-8")


def write_export(path, cards):
    write_list(path, cards, [])


WRITERS = {
    "list.csv": write_export,
    "big5.csv": write_big5,
    "list.xlsx": write_export,
    "list.vcf": write_vcards,
    "list.ldif": write_ldif,
    "list.html": write_markup,
    "list.md": write_markup,
    "list.docx": write_markup,
    "list.json": write_json,
    "list.xml": write_phone_book,
}


def measure(folder, *arguments):
    """CPU seconds, and the peak megabytes of the largest process."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("CHAHAO_")}
    process = subprocess.Popen([sys.executable, *arguments], cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(arguments)} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def measure_file(path):
    """Into an empty database, once more, and then from the database as a server loads it."""
    with tempfile.TemporaryDirectory() as folder:
        first, memory = measure(folder, "-m", "app", "import", str(path))
        return first, measure(folder, "-m", "app", "import", str(path))[0], measure(folder, "-c", LOAD)[0], memory


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[25_000])
    parser.add_argument("--files", nargs="+", choices=WRITERS, default=list(WRITERS))
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    print(f"{'rows':>8} {'file':10} {'import s':>9} {'again s':>8} {'load s':>7} {'MB':>5}")
    for count in options.rows:
        cards = invented_cards(count)
        for name in options.files:
            with tempfile.TemporaryDirectory() as folder:
                WRITERS[name](Path(folder, name), cards)
                runs = [measure_file(Path(folder, name)) for _ in range(options.repeats)]
            first, again, load, memory = map(median, zip(*runs, strict=True))
            print(f"{count:8,} {name:10} {first:9.1f} {again:8.1f} {load:7.1f} {memory:5.0f}", flush=True)


if __name__ == "__main__":
    main()
