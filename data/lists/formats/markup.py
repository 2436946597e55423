"""XML, parsed so that no entity is expanded, nothing is fetched and the limits hold."""

import re
from contextlib import suppress
from typing import IO, NoReturn
from xml.parsers import expat

from lxml import etree

from data.errors import DataError
from data.lists import limits

Element = etree._Element
_DECLARATION = re.compile(r"\s*<\?xml.*?\?>", re.DOTALL)
_ENTITIES = "it declares XML entities, which are never expanded; export it again without them"


class _PrologEndedError(Exception):
    """The root element has begun, and no entity can be declared after that."""


def refuse_entities(stream: IO[bytes]) -> None:
    """Reads no further than the prolog. What is not XML is left to whoever parses it."""

    def refuse(*_: object) -> NoReturn:
        raise DataError(_ENTITIES)

    def stop(*_: object) -> NoReturn:
        raise _PrologEndedError

    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.StartElementHandler = refuse, stop
    with suppress(_PrologEndedError, expat.ExpatError, ValueError, LookupError):
        parser.ParseFile(stream)


def check_element_count(markup: bytes) -> None:
    if markup.count(b"<") - markup.count(b"</") > limits.CELLS:
        raise DataError(f"it has more than {limits.CELLS:,} elements, which is the limit")


def parse_xml(text: str) -> Element:
    """Under a root of our own, since some telephones write several."""
    if "<!ENTITY" in text:
        raise DataError(_ENTITIES)
    body = re.sub(r"<!DOCTYPE[^>\[]*>", "", _DECLARATION.sub("", text, 1), count=1)
    markup = f"<root>{body}</root>".encode()
    check_element_count(markup)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        return etree.fromstring(markup, parser)
    except etree.XMLSyntaxError as error:
        raise DataError(f"it is not valid XML, and may be cut short ({error.msg}); export it again") from None


def local_name(name: object) -> str:
    """Of a tag or an attribute, without its namespace."""
    return str(name).rpartition("}")[2]
