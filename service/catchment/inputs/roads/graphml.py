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

from catchment.model.limits import MAX_NESTING, MAX_ROWS, MAX_UNPACKED_BYTES
from catchment.model.notice import InputError, TooLarge, notice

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
    """A stream that refuses to unpack without end."""

    def __init__(self, stream: IO[bytes] | gzip.GzipFile, name: str) -> None:
        self._stream, self._name = stream, name

    def read(self, size: int) -> bytes:
        if self._stream.tell() > MAX_UNPACKED_BYTES:
            raise TooLarge([notice("roads_too_large", location=self._name)])
        return self._stream.read(size)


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
            graph.edges.append(data | {end: element.get(end, "") for end in ("source", "target")})
        elif tag in ("data", "graph"):
            graph.attributes.update(data if tag == "data" else element.attrib)
        if max(len(graph.nodes), len(graph.edges)) > MAX_ROWS:
            raise TooLarge([notice("roads_too_large", location=name)])
    return graph


def read_graph(content: bytes, name: str) -> Graph:
    stream = gzip.GzipFile(fileobj=io.BytesIO(content)) if content[:2] == b"\x1f\x8b" else io.BytesIO(content)
    try:
        return _parse(_Bounded(stream, name), name)
    except InputError:
        raise
    except (ParseError, DefusedXmlException, OSError, EOFError, zlib.error, LookupError, ValueError) as error:
        raise InputError([notice("invalid_roads.file", location=name)]) from error
