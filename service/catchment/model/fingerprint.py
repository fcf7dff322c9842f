"""Short hashes of what a plan depends on. Notes, names, the user's own columns and the order of rows do not count."""

from collections.abc import Iterable
from hashlib import blake2s

import numpy as np
from numpy.typing import ArrayLike

from catchment.model.arrays import NONE, Ints
from catchment.model.by_column import held_fields
from catchment.model.region import Region
from catchment.model.settings import SETTING_GROUPS

_DECIMALS = 6
_NO_INPUT = ("language", "advice", "area", "open_count")
"""A button may set these for one run, and they leave each postcode's rules as they are."""
_SETTINGS = [n for n, group in SETTING_GROUPS.items() if group not in ("search", "classic") and n not in _NO_INPUT]


def table_fingerprints(region: Region) -> dict[str, str]:
    """By table. An empty column or a setting at None adds nothing, so a later release that has more agrees."""
    shops, homes, roads = region.retailers, region.postcodes, region.distances
    by_id, by_code = _order(shops.ids), _order(homes.codes)
    of_shops = [np.asarray(getattr(shops, name)) for name in held_fields(shops) if name not in ("names", "postcodes")]
    of_homes = (homes.codes, homes.x, homes.y, homes.parcels, homes.volume_m3, homes.locked)
    pairs = np.argsort(by_code)[roads.postcode] * len(shops) + np.argsort(by_id)[roads.retailer]
    surveyed = np.flatnonzero(~np.isnan(region.surveyed_m3))
    settings = ((name, getattr(region.settings, name)) for name in _SETTINGS)
    return {
        "retailers": _hash(column[by_id] for column in of_shops if _is_used(column)),
        "postcodes": _hash(np.asarray(column)[by_code] for column in of_homes),
        "shelves": _hash([np.sort(np.array(shops.ids)[surveyed]), region.surveyed_m3[by_id[np.isin(by_id, surveyed)]]]),
        "distances": _hash([np.sort(pairs), roads.metres[np.argsort(pairs)]]),
        "barred": _hash([sorted(set(region.row_keys("barred")))]),
        "settings": _hash([[f"{name}={_plain(value)}" for name, value in settings if value is not None]]),
    }


def plan_fingerprint(region: Region, retailer: Ints) -> str:
    """Of a retailer row, or NONE, for each postcode and flow."""
    rows = _order(region.postcodes.codes)
    rows = rows[(retailer[rows] != NONE).any(axis=1)]
    return _hash([np.array(region.postcodes.codes)[rows], np.array([*region.retailers.ids, ""])[retailer[rows]]])


def _order(keys: tuple[str, ...]) -> Ints:
    return np.argsort(np.array(keys), kind="stable")


def _plain(value: object) -> object:
    return round(float(value), _DECIMALS) if isinstance(value, int | float) else value


def _is_used(column: np.ndarray) -> bool:
    return bool((column == column).any() and column.astype(bool).any())


def _hash(columns: Iterable[ArrayLike]) -> str:
    digest = blake2s(digest_size=5)
    for column in map(np.asarray, columns):
        if column.dtype.kind in "UO":
            digest.update("\0".join(map(str, column.ravel().tolist())).encode(errors="replace"))
        else:
            digest.update((np.nan_to_num(column.astype(float), nan=-1.0).round(_DECIMALS) + 0.0).tobytes())
        digest.update(b"\1")
    return digest.hexdigest()
