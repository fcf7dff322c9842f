"""Streaming through the XML inside a workbook, with no entities and in bounded memory."""

from collections.abc import Callable, Iterable
from xml.parsers import expat

from catchment.inputs.error_collector import refusal
from catchment.model.notice import InputError

Attributes = dict[str, str]
_DEEPEST = 100
_LONGEST_TAG = 2**24
_MOST_ELEMENTS = 1_000_000


def local(tag: str) -> str:
    """A name without its namespace prefix."""
    return tag.rpartition(":")[2]


def walk(
    pieces: Iterable[bytes],
    name: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None],
    characters: Callable[[str], None],
) -> None:
    """Call back for each element, by its local name. No spreadsheet program writes a DOCTYPE, so one is refused."""
    depth = 0

    def on_start(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST:
            raise refusal("too_deep", name, most=_DEEPEST)
        start(local(tag) if ":" in tag else tag, attributes)

    def on_end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(local(tag) if ":" in tag else tag)

    def on_doctype(*declaration: object) -> None:
        raise refusal("damaged_file.entities", name)

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, on_doctype
    try:
        fed = 0
        for piece in pieces:
            parser.Parse(piece)
            fed += len(piece)
            if fed - parser.CurrentByteIndex > _LONGEST_TAG:
                raise refusal("damaged_file", name)
        parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError, OverflowError):
        raise refusal("damaged_file", name) from None


def elements(pieces: Iterable[bytes], name: str, *tags: str) -> list[tuple[str, Attributes]]:
    """The elements with one of these tags, in order. Attributes go by local name, and leading text under ""."""
    found: list[tuple[str, Attributes]] = []
    current: Attributes | None = None

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal current
        current = {local(key): value for key, value in attributes.items()} if tag in tags else None
        if current is not None:
            found.append((tag, current))
        if len(found) > _MOST_ELEMENTS:
            raise refusal("damaged_file", name)

    def characters(data: str) -> None:
        if current is not None:
            current.setdefault("", data)

    walk(pieces, name, start, lambda tag: None, characters)
    return found
