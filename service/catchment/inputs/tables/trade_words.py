"""Headers in the words of the parcel trade and of pivot tables, for a list that lacks a column under its own name."""

import re
import unicodedata
from collections.abc import Container, Mapping, Sequence

from catchment.inputs.grid import Cell
from catchment.inputs.names import Match, recognise
from catchment.inputs.units import factor
from catchment.model.schema import Table

RANK = 6
"""After every name that the schema knows."""

NEEDS = {
    "retailers": (("retailer_id",), ("postcode", "x", "lat"), ("capacity_m3", "capacity_parcels")),
    "postcodes": (
        ("postcode",),
        ("parcels", "parcels_2tna", "parcels_asia"),
        ("volume_m3", "volume_2tna_m3", "volume_asia_m3"),
    ),
    "distances": (("postcode",), ("retailer_id",), ("distance_m",)),
    "barred": (("postcode",), ("retailer_id",)),
    "shelves": (("retailer_id",), ("length_cm",), ("depth_cm",), ("height_cm",)),
}
"""For each table, groups of columns of which it needs one each."""

_SHOP = (
    "(?:filiaal|winkel|vestiging|locatie|(?:pakket|afhaal|ophaal|service|uitgifte|verkoop)?punt|afhaallocatie|pudo"
    "|parcelshop|shop|store|branch|location|retailer|outlet|(?:pickup|service|parcel)point)s?"
)
_NUMBER = "(?:nummer|nr|no|number|code|id)"
_PARCELS = "(?:colli|collo|pakket(?:ten|jes)?|pakk|pkt|pakjes|zendingen|stuks|st|parcels|packages|shipments)"
_COUNT = f"(?:totaal|total|gem|gemiddelde?|verwachte?)?(?:aantal|aant|numberof|noof|in)?{_PARCELS}"
_A_DAY = "(?:(?:per|op|p|a)?(?:de)?(?:piek|drukste|werk|peak)?(?:dag|day)|pd|piek|peak|totaal|total)?"
_MOST = "(?:max|maximum|maximaal|maximale)"
_ROOM = "(?:capaciteit|cap|capacity|ruimte|opslag|space|storage)"
_SPACE = f"(?:{_MOST}|beschikbare|totale)?(?:opslag|schap|pakket)?{_ROOM}"
_VOLUME = "(?:totaal|totale|total)?(?:volume|vol|inhoud)"
_WORDS = {
    "retailer_id": f"{_SHOP}{_NUMBER}|{_NUMBER}{_SHOP}|{_NUMBER}",
    "name": f"{_SHOP}(?:naam|name)|(?:naam|name)(?:van)?{_SHOP}|(?:bedrijfs|handels)naam|naam|name",
    "postcode": f"(?:{_SHOP}|bezorg|aflever|klant)?(?:post[ck]ode|pc|zip)s?[456]?"
    f"(?:{_SHOP}|gebied|reeks|range|area|klant|ontvanger|cijfers)?|reeks",
    "capacity_parcels": f"(?:{_SPACE}|{_MOST}|plek|plaats)(?:voor)?(?:{_COUNT}|aantal){_A_DAY}"
    f"|{_COUNT}(?:{_MOST}|{_SPACE})",
    "capacity_m3": f"{_SPACE}|{_MOST}?(?:opslag|schap)?(?:{_VOLUME})?",
    "parcels": f"(?:{_COUNT}|aantal|pakketaantal|vraag|demand){_A_DAY}",
    "volume_m3": f"(?:{_VOLUME}(?:{_PARCELS})?|ruimte|benodigderuimte)?{_A_DAY}",
    "current_retailer_id": f"(?:huidige?|current){_SHOP}{_NUMBER}?",
    "distance_m": "(?:loop|rij|reis|fiets|weg|walking|driving)?(?:afstand|distance)?",
}
"""By column. They are matched against a header without its spaces, its unit and its flow."""
_BY_FLOW = {"parcels": "parcels_{}", "volume_m3": "volume_{}_m3"}
_PIVOT = re.compile(r"(som|totaal|gemiddelde|max|min|aantal|sum|average|count) (?:van|of) (.+)")
_AVERAGES = ("gemiddelde van", "average of")
_ROW_LABELS = ("rijlabels", "rowlabels")


def _plain(title: Cell) -> str:
    """Lower-case words, without accents, punctuation or the mark of a footnote."""
    unmarked = re.sub(r"(?<![mM])[¹²³⁴]\W*$|\s\(?[1-9]\)$", "", title[:100]) if isinstance(title, str) else ""
    letters = "".join(c for c in unicodedata.normalize("NFKD", unmarked) if not unicodedata.combining(c))
    return " ".join(re.findall("[a-z0-9%]+", letters.casefold()))


def is_shop(title: Cell) -> bool:
    """A header such as Filiaal, which may stand above numbers or above names."""
    return bool(re.fullmatch("|".join((_SHOP, *_ROW_LABELS)), _plain(title).replace(" ", "")))


def guess(title: Cell, table: Table) -> Match | None:
    """The column that a header stands for in the trade."""
    words, names = _plain(title), {column.name for column in table.columns}
    if pivot := _PIVOT.fullmatch(words):
        if pivot[1] in ("aantal", "count") and "parcels" in names:
            return Match(table["parcels"], RANK + 1)
        words = pivot[2]
    if (known := recognise(words, table.columns)) and known.scale is not None and not known.column.computed:
        return Match(known.column, RANK, known.scale, known.unit)
    if table.name == "postcodes" and words.replace(" ", "") in _ROW_LABELS:
        return Match(table["postcode"], RANK)
    return next((match for name in _WORDS if name in names and (match := _as(name, words.split(), table))), None)


def _as(name: str, words: list[str], table: Table) -> Match | None:
    flow = next((word for word in words if word in ("2tna", "asia") and name in _BY_FLOW), None)
    unit = next((word for word in words if factor(word, table[name].unit)), None)
    rest = "".join(word for word in words if word not in (flow, unit) and not (unit and word == "in"))
    if name == "volume_m3" and unit:
        rest = re.sub(f"^{_PARCELS}", "", rest)
    if name == "parcels" and flow and not rest:
        rest = "aantal"
    says_what = unit or not re.fullmatch(f"{_MOST}?{_A_DAY}", rest)
    if not says_what or not re.fullmatch(_WORDS[name], rest):
        return None
    column = table[_BY_FLOW[name].format(flow) if flow else name]
    return Match(
        column, RANK + bool(re.fullmatch(_NUMBER, rest)), factor(unit, column.unit) if unit else 1.0, unit or ""
    )


def lacks_a_column(table: Table, present: Container[str]) -> bool:
    return not all(any(name in present for name in group) for group in NEEDS.get(table.name, ()))


def guesses(titles: Sequence[Cell], known: Mapping[int, Match], table: Table) -> dict[int, Match]:
    """By position, what the other headers stand for, as far as those columns are not `known` already."""
    taken = {match.column.name for match in known.values()}
    others = [position for position, title in enumerate(titles) if position not in known and title != ""]
    found = {at: match for at in others if (match := guess(titles[at], table)) and match.column.name not in taken}
    averaged = {match.column.name for at, match in found.items() if _plain(titles[at]).startswith(_AVERAGES)}
    if "parcels" not in averaged:  # beside a number of parcels, a mean volume is that of one parcel
        found = {at: m for at, m in found.items() if m.column.name not in averaged & {"volume_m3"}}
    taken |= {match.column.name for match in found.values()}
    free = [column for column in table.columns if column.name in ("retailer_id", "name") and column.name not in taken]
    vague = [position for position in others if position not in found and is_shop(titles[position])]
    free = free[-1:] if len(vague) == 1 else free  # by itself it is the name, which serves as the id
    found |= {position: Match(column, RANK) for position, column in zip(vague, free, strict=False)}
    if table.name != "retailers":  # elsewhere a shop's name can only be a reference to it
        named = [at for at in others if re.fullmatch(_WORDS["name"], _plain(titles[at]).replace(" ", ""))]
        found |= {at: Match(column, RANK) for at, column in zip([] if vague else named, free, strict=False)}
    return found
