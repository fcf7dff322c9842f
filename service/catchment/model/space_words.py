"""The catalogue speaks of m³. About a region that counts parcels, the same messages speak of parcels."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_counting = ContextVar("counts_parcels", default=False)
_FIGURE = re.compile(r"\{(\w+)(:[^}]*)?\}(?= m³)")
_OF_THE_INPUT = ("field.", "start.", "rule.")
"""These describe columns, whose unit never changes."""


@contextmanager
def counting_parcels(counts: bool) -> Iterator[None]:
    token = _counting.set(counts)
    try:
        yield
    finally:
        _counting.reset(token)


def in_measure(key: str, wording: str, messages: Mapping[str, str], values: Mapping[str, object]) -> str:
    """The wording before it is filled in, so that users' own text is left alone."""
    if not _counting.get() or "m³" not in wording or key.startswith(_OF_THE_INPUT):
        return wording

    def figure(found: re.Match[str]) -> str:
        value = values.get(found[1])
        if not isinstance(value, float) or found[2] not in (":.2f", ":.3g"):
            return found[0]
        return f"{{{found[1]}:{'.0f' if value >= 100 or value == round(value) else '.1f' if value >= 0.1 else '.1g'}}}"

    wording = _FIGURE.sub(figure, wording).replace("(m³)", f"({messages['space.in_header']})")
    return re.sub(r"(?<=[}0-9] )m³", messages["space.places"], wording).replace("m³", messages["space.place"])
