"""The one schema of tables and columns, shared by the reader, the workbooks and the OpenAPI document."""

from dataclasses import dataclass, replace
from typing import Literal

WORKBOOK_FORMAT = 1
"""Stamped into every workbook that Catchment writes, as the defined name below."""
WORKBOOK_FORMAT_NAME = "catchment_format"

Kind = Literal["id", "text", "postcode", "number", "whole", "share", "yes_no", "date", "moment", "choice", "any"]
"""A `share` lies in (0, 1] and may be typed as a percentage. A `moment` is a date with a time of day."""


@dataclass(frozen=True)
class Column:
    """A column or a setting. It is recognised by its name, its label or an alias, in any case or spacing."""

    name: str
    kind: Kind
    label: str
    help: str
    unit: str = ""
    aliases: tuple[str, ...] = ()
    required: bool = False
    minimum: float | None = 0
    maximum: float | None = 1e9
    above_minimum: bool = False
    choices: tuple[str, ...] = ()
    computed: bool = False
    """Shown in workbooks through a formula, and never read."""

    @property
    def header(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Table:
    """A JSON key, a CSV file and a sheet, all in one."""

    name: str
    sheet: str
    help: str
    columns: tuple[Column, ...]
    aliases: tuple[str, ...] = ()
    required: bool = False

    def __getitem__(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]


# fmt: off
RETAILER_ID = Column(
    "retailer_id", "id", "Retailer ID", "The shop's code, as on the Retailers sheet.", required=True,
    aliases=("retailer", "shop", "shop id", "id", "winkel", "winkel id", "winkelnummer", "winkelnr", "winkelcode"))
POSTCODE = Column(
    "postcode", "postcode", "Postcode", "A full postcode (4811AB), or its first five or four characters.",
    required=True, aliases=("pc", "pc4", "pc5", "pc6", "postal code", "zip", "zip code"))
LOCATION = (
    Column("x", "number", "X", "East in RD metres. Leave empty if you give latitude and longitude.", "m",
           ("rd x", "x rd", "x coordinate", "x coördinaat"), minimum=-1e7, maximum=1e7),
    Column("y", "number", "Y", "North in RD metres. Leave empty if you give latitude and longitude.", "m",
           ("rd y", "y rd", "y coordinate", "y coördinaat"), minimum=-1e7, maximum=1e7),
    Column("lat", "number", "Latitude", "Degrees north, such as 51.59. Not needed with X and Y.", "°",
           ("breedtegraad",), minimum=-90, maximum=90),
    Column("lon", "number", "Longitude", "Degrees east, such as 4.78. Not needed with X and Y.", "°",
           ("lng", "long", "lengtegraad"), minimum=-180, maximum=180),
)
SHOP_POSTCODE = replace(
    POSTCODE, required=False, help="The shop's postcode. It locates the shop once a postcode list is imported.")
CAPACITY = Column(
    "capacity_m3", "number", "Capacity", "All shelf space for parcels. Leave empty to use the Shelves sheet.", "m³",
    ("capaciteit", "schapruimte", "shelf space"))
CLOSED = Column("closed", "yes_no", "Closed", "Yes if the shop takes no parcels.", aliases=("gesloten", "dicht"))
ALPHA = Column(
    "alpha", "share", "Packing efficiency", "The share of a shelf that parcels can fill, given the gaps between them.",
    aliases=("alfa", "stapelefficiëntie", "vulgraad"), maximum=1, above_minimum=True)
BETA = Column(
    "beta", "share", "Safety buffer", "The share of that space to plan on: 90% keeps 10% free for surprises.",
    aliases=("bèta", "buffer", "veiligheidsbuffer", "veiligheidsmarge"), maximum=1, above_minimum=True)
SPLIT_FLOWS = Column(
    "split_flows", "yes_no", "Split flows", "Yes lets the 2TNA and ASIA parcels of a postcode go to different shops.",
    aliases=("stromen splitsen", "splitsen"))

RETAILERS = Table("retailers", "Retailers", "The shops that hold parcels, one to a row.", (
    replace(RETAILER_ID, help="A code of your own choice, different for each shop."),
    Column("name", "text", "Name", "The shop's name, as results should show it.", aliases=("naam", "winkelnaam")),
    SHOP_POSTCODE,
    *LOCATION,
    CAPACITY,
    Column("reserved_m3", "number", "Reserved", "Space taken by parcels that customers send to this shop themselves.",
           "m³", ("gereserveerd", "reserved space")),
    CLOSED,
    Column("surveyed_m3", "number", "Surveyed", "Calculated: the sum of this shop's rows on the Shelves sheet.", "m³",
           computed=True),
    Column("usable_m3", "number", "Usable", "Calculated: capacity × packing efficiency × safety buffer − reserved.",
           "m³", computed=True),
), ("shops", "winkels", "afhaalpunten", "pakketpunten"), required=True)

POSTCODES = Table("postcodes", "Postcodes", "What lies on the shelves on the busiest day, per postcode.", (
    POSTCODE,
    *LOCATION,
    Column("parcels_2tna", "number", "Parcels 2TNA", "Parcels that missed their delivery, on the busiest day.",
           aliases=("pakketten 2tna", "2tna parcels", "2tna pakketten")),
    Column("parcels_asia", "number", "Parcels ASIA", "Parcels of the ASIA flow, on the busiest day.",
           aliases=("pakketten asia", "asia parcels", "asia pakketten")),
    Column("volume_2tna_m3", "number", "Volume 2TNA", "The space that the 2TNA parcels take.", "m³", ("2tna volume",)),
    Column("volume_asia_m3", "number", "Volume ASIA", "The space that the ASIA parcels take.", "m³", ("asia volume",)),
    Column("parcels", "number", "Parcels", "All parcels on the busiest day, if you do not count the two flows apart.",
           aliases=("pakketten", "aantal pakketten", "total parcels", "parcels total", "totaal pakketten",
                    "pakketten totaal")),
    Column("volume_m3", "number", "Volume", "The space that all parcels take, if you do not count the flows apart.",
           "m³", ("total volume", "volume total", "totaal volume", "volume totaal", "inhoud")),
    Column("current_retailer_id", "id", "Current retailer", "Where this postcode's parcels go today.",
           aliases=("huidige winkel", "huidige retailer", "huidig afhaalpunt", "huidig pakketpunt", "current shop")),
    Column("current_retailer_id_asia", "id", "Current retailer ASIA",
           "Where its ASIA parcels go today, if that is another shop.", aliases=("huidige winkel asia",)),
    Column("locked", "yes_no", "Locked", "Yes keeps the postcode at its current retailer.",
           aliases=("vast", "vergrendeld", "vastgezet")),
), ("demand", "vraag"), required=True)

SHELVES = Table("shelves", "Shelves", "The capacity survey: one row for each type of shelf in a shop.", (
    RETAILER_ID,
    Column("length_cm", "number", "Length", "Along the wall.", "cm", ("lengte", "width", "breedte"), True,
           above_minimum=True),
    Column("depth_cm", "number", "Depth", "From front to back.", "cm", ("diepte",), True, above_minimum=True),
    Column("height_cm", "number", "Height", "Free height above one shelf.", "cm", ("hoogte",), True,
           above_minimum=True),
    Column("count", "whole", "Count", "How many shelves of this size. Empty means 1.", aliases=("aantal",)),
    Column("surveyed_on", "date", "Surveyed on", "The day that it was measured.",
           aliases=("date", "datum", "gemeten op", "meetdatum")),
), ("schappen", "survey"))

DISTANCES = Table("distances", "Distances", "Real distances. A postcode with rows here uses only the shops listed.", (
    POSTCODE,
    RETAILER_ID,
    Column("distance_m", "number", "Distance", "The trip from the postcode to the shop.", "m", ("afstand",), True,
           maximum=1e7),
), ("afstanden",))

BARRED = Table("barred", "Barred", "Postcodes that must never go to a certain shop.", (
    replace(POSTCODE, help="A full postcode, or its first five or four characters to bar a whole area."),
    RETAILER_ID,
), ("uitgesloten", "verboden", "geblokkeerd"))

SCENARIOS = Table("scenarios", "Scenarios", "Variations to compare. Rows with the same name form one scenario.", (
    Column("scenario", "text", "Scenario", "A name of your own choice.", aliases=("name", "naam"), required=True),
    Column("demand_change_percent", "number", "Demand change", "20 means 20% more parcels and volume everywhere.", "%",
           ("vraagverandering", "groei", "growth"), minimum=-100, maximum=10_000),
    replace(RETAILER_ID, required=False, help="The shop to change, or a new code to add a shop."),
    replace(CLOSED, help="Yes closes this shop; no opens it."),
    replace(CAPACITY, help="This shop's capacity in the scenario."),
    SHOP_POSTCODE,
    *LOCATION,
    ALPHA,
    BETA,
    SPLIT_FLOWS,
), ("scenario's",))

SETTINGS = Table("settings", "Settings", "How to plan. An empty value means the default.", (
    Column("setting", "text", "Setting", "The setting's name.", aliases=("instelling", "name", "naam"), required=True),
    Column("value", "any", "Value", "Your choice. Leave empty for the default.", aliases=("waarde",)),
    Column("explanation", "text", "Explanation", "What the setting does.", aliases=("uitleg", "toelichting"),
           computed=True),
), ("instellingen",))
# fmt: on

REGION_TABLES = (RETAILERS, POSTCODES, SHELVES, DISTANCES, BARRED, SCENARIOS, SETTINGS)

OUTPUT_SHEETS = (
    *("Start", "Summary", "Assignments", "Loads", "Warnings", "Changes", "Advice", "Comparison", "Bounds"),
    *("Search", "Problems", "About", "Merge", "Set aside"),
)
"""Sheets that Catchment writes. The reader passes over them without a word."""
