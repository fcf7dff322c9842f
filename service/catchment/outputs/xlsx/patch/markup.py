"""Editing XML as text, which keeps its prefixes, its declarations and all that we do not know."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from html import unescape
from typing import Self
from xml.sax.saxutils import escape

_PREFIX = r"(?:[\w.-]+:)?"
_VALUE = r"""(?:"[^"]*"|'[^']*')"""
_ATTRIBUTES = rf"(?:\s+[^\s=/>]+\s*=\s*{_VALUE})*"
_ATTRIBUTE = re.compile(rf"\s+([^\s=]+)\s*=\s*({_VALUE})")


class Unpatchable(Exception):
    """The file is built in a way that cannot be changed safely."""


@dataclass(frozen=True)
class Element:
    """`attributes` and `body` are markup. An element cannot be found inside another of the same name."""

    prefix: str
    name: str
    attributes: str = ""
    body: str = ""

    def __str__(self) -> str:
        tag = self.prefix + self.name
        return f"<{tag}{self.attributes}>{self.body}</{tag}>" if self.body else f"<{tag}{self.attributes}/>"

    @property
    def text(self) -> str:
        return unescape(self.body)

    def get(self, name: str, default: str = "") -> str:
        """An attribute, whatever its prefix."""
        values = (value for key, value in _ATTRIBUTE.findall(self.attributes) if key.rpartition(":")[2] == name)
        return next((unescape(value[1:-1]) for value in values), default)

    def having(self, **values: object) -> Self:
        """With these attributes. None removes one."""
        spelt = {key: "" if value is None else f" {key}={quoted(str(value))}" for key, value in values.items()}
        kept = _ATTRIBUTE.sub(lambda found: spelt.pop(found[1], found[0]), self.attributes)
        return replace(self, attributes=kept + "".join(spelt.values()))

    def holding(self, body: str) -> Self:
        return replace(self, body=body)


def quoted(value: str) -> str:
    return '"' + escape(value, {'"': "&quot;", "\n": "&#10;"}) + '"'


@cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(rf"<({_PREFIX})({name})({_ATTRIBUTES})\s*(?:/>|>(.*?)</\1\2\s*>)", re.DOTALL)


def find_all(xml: str, name: str) -> list[Element]:
    """`name` may be several, with bars between."""
    return [Element(*groups) for groups in _pattern(name).findall(xml)]


def find(xml: str, name: str) -> Element | None:
    found = _pattern(name).search(xml)
    return Element(*found.groups("")) if found else None


def rewrite(xml: str, name: str, change: Callable[[Element], Element | None], count: int = 0) -> str:
    """None removes an element. One that comes back the same keeps its spelling."""

    def changed(found: re.Match[str]) -> str:
        old = Element(*found.groups(""))
        new = change(old)
        return found[0] if new == old else "" if new is None else str(new)

    return _pattern(name).sub(changed, xml, count)


def root_prefix(xml: str) -> str:
    found = re.search(rf"<({_PREFIX})\w", xml)
    if not found:
        raise Unpatchable
    return found[1]


def prefixed(markup: str, prefix: str) -> str:
    """Our own markup, for a part whose elements have a prefix."""
    return re.sub(r"(</?)(?=\w)", rf"\g<1>{prefix}", markup) if prefix else markup


def added(xml: str, markup: str, before: Sequence[str] = ()) -> str:
    """With more children of the root: ahead of the first of those named in `before`, or else last."""
    prefix = root_prefix(xml)
    later = re.search(rf"<{re.escape(prefix)}(?:{'|'.join(before)})[\s/>]", xml) if before else None
    at = later.start() if later else xml.rindex("</")
    return xml[:at] + prefixed(markup, prefix) + xml[at:]


def extended(xml: str, name: str, children: Iterable[str], before: Sequence[str] = ()) -> str:
    """With more children in the list `name`, which is made if the part lacks it."""
    markup = "".join(children)
    if not markup:
        return xml
    found = find(xml, name)
    if found is None or found.prefix != root_prefix(xml):  # an extension may have a list of the same name
        return added(xml, f"<{name}>{markup}</{name}>", before)
    return rewrite(xml, name, lambda old: old.holding(old.body + prefixed(markup, old.prefix)), 1)
