"""The XML phone books of desk telephones (Yealink, Grandstream, Cisco), and other XML that is a run of records."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from data.errors import DataError
from data.lists.formats.markup import Element, local_name, parse_xml
from data.lists.formats.products import work_numbers
from data.lists.formats.records import sheet_of_records
from data.lists.sheet import Sheet

_CATCH_ALL = re.compile(
    "all contacts|contacts|default|phonebook|directory|全部联系人|所有聯絡人|所有联系人|全部", re.IGNORECASE
)
_BLOCKED = re.compile("black ?list|block ?list|黑名[單单]", re.IGNORECASE)
_ALLOWED = re.compile("white ?list|allow ?list|白名[單单]", re.IGNORECASE)
Record = dict[str, str]


def read_phone_book(text: str) -> Sheet:
    root = parse_xml(text)
    readers = (_directory_entries, _menu_units, _local_contacts, _address_book, _any_records)
    records = next(filter(None, (list(read(root)) for read in readers)), None)
    if records is None:
        raise DataError("it is XML, but has no contacts or other records in it")
    # A field that no contact has is a column that the file does not have.
    return sheet_of_records([{field: text for field, text in record.items() if text} for record in records])


def _text(parent: Element, name: str) -> str:
    return (parent.findtext(f"{{*}}{name}") or "").strip()


def _in_groups(*groups: str) -> Record:
    """A group is a department, but for those that every telephone has."""
    named = (g for g in groups if not any(kind.fullmatch(g) for kind in (_CATCH_ALL, _BLOCKED, _ALLOWED)))
    return {"department": ";".join(filter(None, named)), "hidden": "yes" * any(map(_BLOCKED.fullmatch, groups))}


def _directory_entries(root: Element) -> Iterator[Record]:
    """Yealink's remote phone book, which is Cisco's too."""
    for entry in root.iter("{*}DirectoryEntry"):
        numbers = ((number.get("label", ""), number.text or "") for number in entry.iterchildren("{*}Telephone"))
        yield {"name": _text(entry, "Name"), "extension": work_numbers(numbers)}


def _menu_units(root: Element) -> Iterator[Record]:
    """Yealink's remote phone book with groups. Phone2 and Phone3 are shown as the mobile and the other number."""
    for unit in root.iterfind(".//Menu/Unit[@Name]"):
        menus = [menu.get("Name", "") for menu in unit.iterancestors("Menu")]
        yield {"name": unit.get("Name", ""), "extension": unit.get("Phone1", "")} | _in_groups(" > ".join(menus[::-1]))


def _local_contacts(root: Element) -> Iterator[Record]:
    """Yealink's local directory."""
    for contact in root.iterfind(".//contact[@display_name]"):
        record = {"name": contact.get("display_name", ""), "extension": contact.get("office_number", "")}
        yield record | _in_groups(contact.get("group_id_name", ""))


def _address_book(root: Element) -> Iterator[Record]:
    """Grandstream's."""
    groups = {_text(group, "id"): _text(group, "name") for group in root.iter("pbgroup")}
    for contact in root.iterfind("AddressBook/Contact"):
        numbers = ((phone.get("type", ""), _text(phone, "phonenumber")) for phone in contact.iterchildren("Phone"))
        record = _in_groups(*(groups.get((group.text or "").strip(), "") for group in contact.iter("Group", "groupid")))
        yield record | {
            "surname": _text(contact, "LastName"),
            "given_name": _text(contact, "FirstName"),
            "name": _text(contact, "FirstName") if not _text(contact, "LastName") else "",
            "department": _text(contact, "Department") or record["department"],
            "title": _text(contact, "JobTitle"),
            "extension": work_numbers(numbers),
        }


def _any_records(root: Element) -> Iterator[Mapping[str, str]]:
    """The commonest element that has several fields, as attributes or as children with only text in them."""
    holders = [element for element in root.iter() if len(element.attrib) + sum(not len(c) for c in element) > 1]
    for tag, _ in Counter(element.tag for element in holders).most_common(1):
        for element in (holder for holder in holders if holder.tag == tag):
            record = {local_name(name): str(value) for name, value in element.attrib.items()}
            for child in element:
                name = local_name(child.tag)
                record[name] = "\n".join(filter(None, (record.get(name), (child.text or "").strip())))
            yield record
