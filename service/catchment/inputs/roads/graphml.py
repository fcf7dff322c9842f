"""GraphML as OSMnx saves it, plain or gzipped, read in one pass without keeping the XML."""

import gzip
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from catchment.inputs.files.archives import GZIP, gzip_pieces
from catchment.inputs.files.budget import MEGABYTE, Budget
from catchment.model.limits import MAX_NESTING, MAX_ROWS
from catchment.model.notice import InputError, TooLarge, notice

_LONGEST_ELEMENT = 4 * MEGABYTE
_KEPT = {
    *("crs", "x", "y", "length", "geometry", "oneway", "from", "to"),
    *("highway", "access", "foot", "motor_vehicle", "motorcar"),
}


@dataclass(frozen=True, eq=False)
class Graph:
    """Attributes by name, as text. An edge also has its `source` and `target`."""

    attributes: dict[str, str] = field(default_factory=dict)
    nodes: dict[str, dict[str, str]] = field(default_factory=dict)
    edges: list[dict[str, str]] = field(default_factory=list)


class _Bounded:
    """A stream that refuses to feed one node or edge without end, since each is held whole."""

    def __init__(self, stream: IO[bytes] | gzip.GzipFile) -> None:
        self._stream, self.unfinished = stream, 0

    def read(self, size: int) -> bytes:
        self.unfinished += size
        if self.unfinished > _LONGEST_ELEMENT:
            raise ParseError
        return self._stream.read(size)


def _check_size(content: bytes, name: str) -> None:
    """A quick pass over the bytes, before any time or memory goes into parsing them."""
    nodes = edges = 0
    try:
        for piece in gzip_pieces(content, name, Budget()) if content.startswith(GZIP) else [content]:
            nodes, edges = nodes + piece.count(b"<node"), edges + piece.count(b"<edge")
            if max(nodes, edges) > MAX_ROWS:
                raise TooLarge([])
    except TooLarge:
        raise TooLarge([notice("roads_too_large", location=name)]) from None
    except InputError as error:
        raise ParseError from error


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _outer_elements(stream: _Bounded) -> Iterator[Element]:
    """Each finished element but the data inside a node or an edge. It is dropped from the tree afterwards."""
    parents: list[Element] = []
    for event, element in iterparse(stream, ("start", "end")):
        if event == "start":
            if len(parents) > MAX_NESTING or (not parents and _tag(element) != "graphml"):
                raise ParseError
            parents.append(element)
            continue
        parents.pop()
        if parents and _tag(parents[-1]) in ("graphml", "graph"):
            yield element
            parents[-1].remove(element)
            stream.unfinished = 0


def _parse(stream: _Bounded, name: str) -> Graph:
    graph = Graph()
    keys: dict[str | None, str] = {}
    for element in _outer_elements(stream):
        tag = _tag(element)
        inner = [element] if tag == "data" else element
        data = {keys[d.get("key")]: d.text or "" for d in inner if d.get("key") in keys}
        if tag == "key" and element.get("attr.name") in _KEPT:
            keys[element.get("id", "")] = element.attrib["attr.name"]
        elif tag == "node":
            graph.nodes[element.get("id", "")] = data
        elif tag == "edge":
            graph.edges.append(data | {end: element.attrib[end] for end in ("source", "target")})
        elif tag in ("data", "graph"):
            graph.attributes.update(data if tag == "data" else element.attrib)
        if max(len(graph.nodes), len(graph.edges)) > MAX_ROWS:
            raise TooLarge([notice("roads_too_large", location=name)])
    return graph


def read_graph(content: bytes, name: str) -> Graph:
    stream = gzip.GzipFile(fileobj=io.BytesIO(content)) if content.startswith(GZIP) else io.BytesIO(content)
    try:
        _check_size(content, name)
        return _parse(_Bounded(stream), name)
    except InputError:
        raise
    except (ParseError, DefusedXmlException, OSError, EOFError, zlib.error, LookupError, ValueError) as error:
        raise InputError([notice("invalid_roads.file", location=name)]) from error
