"""The one schema of tables and columns, shared by the reader, the workbooks and the OpenAPI document."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

from catchment.model.catalogue import text, translations

Kind = Literal["id", "text", "postcode", "number", "whole", "share", "yes_no", "date", "moment", "choice", "any"]
"""A `share` lies in (0, 1] and may be typed as a percentage. A `moment` is a date with a time of day."""


@dataclass(frozen=True)
class Column:
    """A column or a setting. It is recognised by its name, a label or an alias, in any case or spacing.

    Its words are `field.<name>` and `field.<name>.help` in the catalogue. They depend on the language in use, so keep
    none of them in a constant.
    """

    name: str
    kind: Kind
    _: KW_ONLY
    unit: str = ""
    """A symbol, the same in every language."""
    aliases: tuple[str, ...] = ()
    required: bool = False
    minimum: float | None = 0
    maximum: float | None = 1e9
    above_minimum: bool = False
    choices: tuple[str, ...] = ()
    computed: bool = False
    """Shown in workbooks through a formula, and never read."""
    may_be_unknown: bool = False
    """An id in a table of records may name a shop that the region lacks."""
    only_if_used: bool = False
    """A written workbook has it only where it holds a value. The blank template always does."""
    ranges: bool = False
    """A postcode may be a range, such as 4813-4815."""
    variant: str = ""
    """Where a name means something else than usual: the help is then `field.<name>.help.<variant>`."""
    label_key: str = ""
    """Where a released header stays although the label has changed."""

    @property
    def label(self) -> str:
        return text(self.label_key or f"field.{self.name}")

    @property
    def help(self) -> str:
        return text(f"field.{self.name}.help.{self.variant}" if self.variant else f"field.{self.name}.help")

    @property
    def header(self) -> str:
        return self._with_unit(self.label)

    @property
    def titles(self) -> tuple[str, ...]:
        """Its label and its header, in every language."""
        labels = translations(f"field.{self.name}")
        return (*labels, *map(self._with_unit, labels))

    def _with_unit(self, label: str) -> str:
        return f"{label} ({self.unit})" if self.unit else label


@dataclass(frozen=True)
class Table:
    """A JSON key, a CSV file and a sheet, all in one. Its words are `sheet.<name>` and `sheet.<name>.help`."""

    name: str
    columns: tuple[Column, ...]
    _: KW_ONLY
    aliases: tuple[str, ...] = ()
    required: bool = False

    def __getitem__(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    @property
    def sheet(self) -> str:
        return text(f"sheet.{self.name}")

    @property
    def help(self) -> str:
        return text(f"sheet.{self.name}.help")

    @property
    def titles(self) -> tuple[str, ...]:
        """Its name, and its sheet's name in every language."""
        return (self.name, *translations(f"sheet.{self.name}"))


# fmt: off
RETAILER_ID = Column("retailer_id", "id", required=True, aliases=(
    "retailer", "shop", "shop id", "id", "winkel", "winkel id", "winkelnummer", "winkelnr", "winkelcode"))
POSTCODE = Column("postcode", "postcode", required=True, aliases=(
    "pc", "pc4", "pc5", "pc6", "postal code", "zip", "zip code"))
AREA = replace(POSTCODE, ranges=True)
LOCATION = (
    Column("x", "number", unit="m", minimum=-1e7, maximum=1e7,
           aliases=("rd x", "x rd", "x coordinate", "x coördinaat")),
    Column("y", "number", unit="m", minimum=-1e7, maximum=1e7,
           aliases=("rd y", "y rd", "y coordinate", "y coördinaat")),
    Column("lat", "number", unit="°", minimum=-90, maximum=90, aliases=("breedtegraad",)),
    Column("lon", "number", unit="°", minimum=-180, maximum=180, aliases=("lng", "long", "lengtegraad")),
)
SHOP_POSTCODE = replace(POSTCODE, required=False, variant="shop")
CAPACITY = Column("capacity_m3", "number", unit="m³", aliases=("capaciteit", "schapruimte", "shelf space"))
CAPACITY_PARCELS = Column("capacity_parcels", "number", only_if_used=True, aliases=(
    "capaciteit pakketten", "capaciteit colli", "capaciteit in colli"))
CLOSED = Column("closed", "yes_no", aliases=("gesloten", "dicht"))
ALPHA = Column("alpha", "share", maximum=1, above_minimum=True, aliases=("alfa", "stapelefficiëntie", "vulgraad"))
BETA = Column("beta", "share", maximum=1, above_minimum=True,
              aliases=("safety buffer", "bèta", "buffer", "veiligheidsbuffer", "veiligheidsmarge"))
SPLIT_FLOWS = Column("split_flows", "yes_no", aliases=("stromen splitsen", "splitsen"))

RETAILERS = Table("retailers", (
    replace(RETAILER_ID, variant="own"),
    Column("name", "text", aliases=("naam", "winkelnaam")),
    SHOP_POSTCODE,
    *LOCATION,
    CAPACITY,
    Column("reserved_m3", "number", unit="m³", aliases=("gereserveerd", "reserved space")),
    CLOSED,
    Column("surveyed_m3", "number", unit="m³", computed=True),
    Column("usable_m3", "number", unit="m³", computed=True),
    CAPACITY_PARCELS,
    Column("reserved_parcels", "number", only_if_used=True, aliases=("gereserveerd pakketten", "gereserveerd colli")),
    Column("closed_from", "date", only_if_used=True, aliases=("gesloten van", "dicht van", "dicht vanaf")),
    Column("closed_until", "date", only_if_used=True, aliases=(
        "gesloten tot", "gesloten tot en met", "dicht tot", "dicht t/m", "dicht tot en met")),
    Column("optional", "yes_no", only_if_used=True, aliases=(
        "candidate", "kandidaat", "kandidaatwinkel", "optional shop", "optionele winkel", "mag weg", "mag vervallen",
        "mag afvallen", "mag wegvallen")),
), required=True, aliases=("shops", "winkels", "afhaalpunten", "pakketpunten"))

POSTCODES = Table("postcodes", (
    AREA,
    *LOCATION,
    Column("parcels_2tna", "number", aliases=("pakketten 2tna", "2tna parcels", "2tna pakketten")),
    Column("parcels_asia", "number", aliases=("pakketten asia", "asia parcels", "asia pakketten")),
    Column("volume_2tna_m3", "number", unit="m³", aliases=("2tna volume",)),
    Column("volume_asia_m3", "number", unit="m³", aliases=("asia volume",)),
    Column("parcels", "number", aliases=(
        "pakketten", "aantal pakketten", "total parcels", "parcels total", "totaal pakketten", "pakketten totaal")),
    Column("volume_m3", "number", unit="m³", aliases=(
        "total volume", "volume total", "totaal volume", "volume totaal", "inhoud")),
    Column("current_retailer_id", "id", aliases=(
        "huidige winkel", "huidige retailer", "huidig afhaalpunt", "huidig pakketpunt", "current shop")),
    Column("current_retailer_id_asia", "id", aliases=("huidige winkel asia",)),
    Column("locked", "yes_no", aliases=("vast", "vergrendeld", "vastgezet")),
), required=True, aliases=("demand", "vraag"))

SHELVES = Table("shelves", (
    replace(RETAILER_ID, may_be_unknown=True),
    Column("length_cm", "number", unit="cm", required=True, above_minimum=True, aliases=("lengte", "width", "breedte")),
    Column("depth_cm", "number", unit="cm", required=True, above_minimum=True, aliases=("diepte",)),
    Column("height_cm", "number", unit="cm", required=True, above_minimum=True, aliases=("hoogte",)),
    Column("count", "whole", aliases=("aantal",)),
    Column("surveyed_on", "date", aliases=("date", "datum", "gemeten op", "meetdatum")),
    Column("remark", "text"),
), aliases=("schappen", "survey"))

DISTANCES = Table("distances", (
    AREA,
    RETAILER_ID,
    Column("distance_m", "number", unit="m", required=True, maximum=1e7, aliases=("afstand",)),
), aliases=("afstanden",))

BARRED = Table("barred", (
    replace(AREA, variant="area"),
    RETAILER_ID,
), aliases=("uitgesloten", "verboden", "geblokkeerd"))

DEMAND_CHANGE = Column("demand_change_percent", "number", unit="%", minimum=-100, maximum=10_000,
                       aliases=("vraagverandering", "groei", "growth"))
SCENARIOS = Table("scenarios", (
    Column("scenario", "text", required=True, aliases=("name", "naam")),
    DEMAND_CHANGE,
    replace(RETAILER_ID, required=False, variant="scenario"),
    replace(CLOSED, variant="scenario"),
    replace(CAPACITY, variant="scenario"),
    SHOP_POSTCODE,
    *LOCATION,
    ALPHA,
    replace(BETA, label_key="header.beta"),
    SPLIT_FLOWS,
    replace(CAPACITY_PARCELS, variant="scenario"),
), aliases=("scenario's",))

SETTINGS = Table("settings", (
    Column("setting", "text", required=True, aliases=("instelling", "name", "naam")),
    Column("value", "any", aliases=("waarde",)),
    Column("explanation", "text", computed=True, aliases=("uitleg", "toelichting")),
), aliases=("instellingen",))

WHICH_COLUMN = Table("which_column", (
    Column("list", "text"),
    Column("header", "text"),
    Column("first_values", "text", computed=True),
    Column("means", "text"),
    Column("choices", "text", computed=True),
), aliases=("Which column (Catchment)", "Welke kolom (Catchment)"))
"""What the columns of the user's own lists mean. A workbook that is written afresh has no need of it."""
# fmt: on

REGION_TABLES = (RETAILERS, POSTCODES, SHELVES, DISTANCES, BARRED, SCENARIOS, SETTINGS)

OUTPUT_SHEETS = (
    *("start", "summary", "assignments", "loads", "warnings", "changes", "advice", "comparison", "bounds"),
    *("search", "problems", "about", "merge", "set_aside", "calendar", "peak", "choice", "gains"),
    *("score", "score_assignments", "score_loads", "score_warnings"),
)
"""Sheets that Catchment writes, each `sheet.<name>` in the catalogue. The reader passes over them without a word."""


def output_sheet_names() -> set[str]:
    """In every language."""
    return {title for name in OUTPUT_SHEETS for title in translations(f"sheet.{name}")}
