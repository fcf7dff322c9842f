"""An area as people write it: postcodes, ranges and towns, with commas between."""

import re
from collections.abc import Sequence

import numpy as np

from catchment.inputs.error_collector import listed, refusal, shown
from catchment.inputs.geo.postcode_index import Keys, Places
from catchment.inputs.geo.postcode_list import stored_places
from catchment.inputs.names import fold, hint, hint_among
from catchment.model.arrays import Bools
from catchment.model.notice import InputError, notice

_RANGE = re.compile(r"([1-9][0-9]{3}[A-Z]{0,2})(?:-([1-9][0-9]{3}[A-Z]{0,2}))?")
_DASH = re.compile(r"\s*(?:[-–]|T/M)\s*")
_SAME_TOWN = ({"denhaag", "sgravenhage", "thehague"}, {"denbosch", "shertogenbosch"})
_NAMESAKES_M = 15_000
"""Parts of a town with no others within this distance are different towns of one name."""


def in_area(area: str, codes: Sequence[str] | Keys) -> Bools:
    """Which of these postcodes lie in an area such as `4811-4839`, `4811, 4813A` or `Breda, Bavel`.

    A PC4 or PC5 lies in a range that holds all of it, and in each town that has a part of it. A range counts for the
    town of its first postcode. Raises InputError.
    """
    keys, ends = _ends(codes)
    pieces = [piece.strip() for piece in re.split(r"[,;\n]", area) if piece.strip()]
    ranges = [each for piece in pieces if piece[0].isdigit() for each in _ranges(piece)]
    if not pieces:
        raise refusal("bad_area", area=shown(area))
    chosen = np.zeros(len(keys), bool)
    for first, last in ranges:
        chosen |= (keys >= first) & (np.strings.add(ends, b"~") <= last + b"~")
    for town in (piece for piece in pieces if not piece[0].isdigit()):
        own = _town(town).keys
        chosen |= np.isin(keys, np.concatenate([own, own.astype("S5"), own.astype("S4")]))
        chosen |= np.isin(keys.astype("S4"), own) | np.isin(keys.astype("S5"), own)
    return chosen


def postcodes_in_area(area: str) -> Places:
    """The stored postcodes in an area, at the finest level that the list has."""
    places = stored_places()
    chosen = in_area(area, places.keys if places else ())
    if not places:
        raise refusal("no_postcode_list")
    chosen[:-1] &= ~np.strings.startswith(places.keys[1:], places.keys[:-1])
    if not chosen.any():
        raise refusal("empty_area", area=shown(area))
    return places.take(chosen)


def town_around(code: str) -> str:
    """The town of a postcode as an area: its name, or its postcodes where the name will not do. Raises InputError."""
    places = stored_places()
    if not places or places.towns is None:
        raise refusal("no_town_names" if places else "no_postcode_list")
    first = code.partition("-")[0].encode()
    near = (places.towns[np.strings.startswith(places.keys, first[:length])] for length in (6, 5, 4))
    name = next((str(towns[0]) for towns in near if len(towns)), "")
    if not name:
        raise refusal("no_town_for_shop", postcode=code)
    parts = _separate_parts(places.take(places.towns == name))
    if len(parts) == 1 and not re.search(r"^\d|[,;]", name):
        return name
    return next(part for part in parts if part[:4] <= code[:4] <= part[-4:])


def _ends(codes: Sequence[str] | Keys) -> tuple[Keys, Keys]:
    """The first and last of each range. A postcode is both."""
    if isinstance(codes, np.ndarray):
        return codes, codes
    firsts, lasts = ([code.split("-")[end] for code in codes] for end in (0, -1))
    return np.array(firsts, "S6"), np.array(lasts, "S6")


def _ranges(piece: str) -> list[tuple[bytes, bytes]]:
    """Between postcodes a space will do for a comma."""
    words = re.sub(r"\s+(?=[A-Z])", "", _DASH.sub("-", piece.upper())).split()
    ranges = [(found[1], found[2] or found[1]) for word in words if (found := _RANGE.fullmatch(word))]
    if len(ranges) < len(words) or any(first[: len(last)] > last for first, last in ranges):
        raise refusal("bad_area", area=shown(piece))
    return [(first.encode(), last.encode()) for first, last in ranges]


def _town(name: str) -> Places:
    places = stored_places()
    if not places:
        raise refusal("no_postcode_list")
    if places.towns is None:
        raise InputError([notice("bad_area.no_towns", area=shown(name)), notice("no_town_names")])
    known = sorted(set(places.towns.tolist()) - {""})
    wanted = next((names for names in _SAME_TOWN if fold(name) in names), {fold(name)})
    spellings = [town for town in known if fold(town) in wanted]
    if not spellings:
        longer = [town for town in known if fold(town.partition(" ")[0]) in wanted]
        raise refusal("bad_area.town", area=shown(name), hint=hint(listed(longer)) or hint_among(name, known))
    town = places.take(np.any([places.towns == spelling for spelling in spellings], axis=0))
    if len(namesakes := _separate_parts(town)) > 1:
        raise refusal("bad_area.namesakes", area=shown(name), ranges=listed(namesakes))
    return town


def _separate_parts(town: Places) -> list[str]:
    """The range of PC4s of each part that lies by itself."""
    from scipy.sparse.csgraph import connected_components

    areas = Places.of(town.keys.astype("S4"), town.x, town.y)
    near = np.hypot(areas.x - areas.x[:, None], areas.y - areas.y[:, None]) < _NAMESAKES_M
    count, part = connected_components(near)
    parts = (areas.take(part == number).codes for number in range(count))
    return [f"{codes[0]}-{codes[-1]}" if codes[1:] else codes[0] for codes in parts]
