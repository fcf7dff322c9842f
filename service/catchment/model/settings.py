"""The settings of a run, each with its default and its range. Their words are in the catalogue."""

from collections.abc import Collection
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

from catchment.model.language import LANGUAGES
from catchment.model.limits import MAX_TIME_LIMIT_S
from catchment.model.schema import ALPHA, BETA, DEMAND_CHANGE, SPLIT_FLOWS, Column, Kind

LEVELS = ("pc4", "pc5", "pc6")


def _described(default: object, column: Column, group: str = "everyday") -> Any:
    return field(default=default, metadata={"column": column, "group": group})


def _setting(default: object, name: str, kind: Kind, group: str = "everyday", **more: Any) -> Any:
    return _described(default, Column(name, kind, **more), group)


# fmt: off
@dataclass(frozen=True)
class Settings:
    """Checked values. `group` says who needs a setting: `everyday`, `search`, `classic` or `expert`.

    Workbooks list them in this order, and users' formulas point at their cells: a new one goes after the others.
    """

    alpha: float = _described(1.0, ALPHA)
    beta: float = _described(1.0, BETA)
    split_flows: bool = _described(False, SPLIT_FLOWS)
    max_distance_m: float | None = _setting(
        None, "max_distance_m", "number", unit="m", above_minimum=True,
        aliases=("max distance", "maximale afstand", "max afstand"))
    move_penalty_m: float = _setting(
        0.0, "move_penalty_m", "number", unit="m", maximum=1e7, aliases=("move penalty", "verhuisdrempel"))
    default_capacity_m3: float | None = _setting(
        None, "default_capacity_m3", "number", unit="m³", aliases=("default capacity", "standaardcapaciteit"))
    tidy_areas: bool = _setting(False, "tidy_areas", "yes_no", aliases=("nette gebieden",))
    advice: bool = _setting(False, "advice", "yes_no", aliases=("advies",))

    effort: str = _setting(
        "quick", "effort", "choice", "search", choices=("quick", "thorough"), aliases=("inspanning",))
    time_limit_s: float = _setting(
        60.0, "time_limit_s", "number", "search", unit="s", above_minimum=True, maximum=MAX_TIME_LIMIT_S,
        aliases=("tijdslimiet",))
    seed: int = _setting(0, "seed", "whole", "search", maximum=2**32 - 1)
    method: str = _setting("auto", "method", "choice", "search", choices=("auto", "classic"), aliases=("methode",))
    levels: tuple[str, ...] = _setting(LEVELS, "levels", "choice", "search", choices=LEVELS, aliases=("niveaus",))

    zoom: str = _setting("auto", "zoom", "choice", "classic", choices=("auto", *LEVELS))
    population_size: int = _setting(100, "population_size", "whole", "classic", minimum=4, maximum=1000)
    memetic: bool = _setting(True, "memetic", "yes_no", "classic")
    selection: str = _setting("rank", "selection", "choice", "classic", choices=("rank", "tournament"))
    rho: float = _setting(0.2, "rho", "share", "classic", maximum=1, above_minimum=True)
    tournament_size: int = _setting(5, "tournament_size", "whole", "classic", minimum=1, maximum=1000)
    crossover: str = _setting("greedy", "crossover", "choice", "classic", choices=("greedy", "uniform"))
    max_cluster_size: int = _setting(10, "max_cluster_size", "whole", "classic", minimum=1, maximum=1000)
    restarts: int = _setting(1, "restarts", "whole", "classic", minimum=1, maximum=1000)

    style: str = _setting("shortest", "style", "choice", choices=("shortest", "practical"), aliases=("stijl",))
    max_detour_m: float | None = _setting(None, "max_detour_m", "number", unit="m", aliases=("maximale omweg",))
    overflow_cost_m: float = _setting(0.0, "overflow_cost_m", "number", "expert", unit="m", maximum=1e7)
    demand_uncertainty: float = _setting(0.0, "demand_uncertainty", "share", "expert", maximum=2)
    parcel_volume_spread: float = _setting(1.0, "parcel_volume_spread", "number", "expert", maximum=5)
    language: str = _setting("en", "language", "choice", choices=LANGUAGES)
    keep_islands: bool = _setting(False, "keep_islands", "yes_no", "expert")
    parcel_volume_m3: float | None = _setting(
        None, "parcel_volume_m3", "number", unit="m³", above_minimum=True, aliases=("volume per pakket",))
    peak_days: float = _setting(1.0, "peak_days", "number", "expert", minimum=1, maximum=1000, aliases=("piekdagen",))
    area: str | None = _setting(None, "area", "text", aliases=("regio", "plaats"))
    plan_date: date | None = _setting(None, "plan_date", "date", aliases=("datum",))  # noqa: RUF009
    demand_change_percent: float = _described(0.0, DEMAND_CHANGE)
    open_count: int | None = _setting(None, "open_count", "whole", maximum=100_000, aliases=(
        "shops to choose", "aantal open", "aantal open winkels", "aantal kiezen", "aantal optionele winkels"))

    pinned: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """No setting: those of STYLED that the user set to the value that they had anyway."""

    @property
    def demand_factor(self) -> float:
        return 1 + self.demand_change_percent / 100
# fmt: on


STYLE_DEFAULTS = {
    "shortest": Settings(),
    "practical": Settings(
        style="practical",
        alpha=0.85,
        overflow_cost_m=20_000.0,
        demand_uncertainty=0.1,
        max_detour_m=2000.0,
        tidy_areas=True,
        keep_islands=True,
        move_penalty_m=1000.0,
    ),
}
"""A style only changes the defaults of other settings."""
_FIELDS = [each for each in fields(Settings) if each.metadata]
SETTING_COLUMNS: dict[str, Column] = {f.name: f.metadata["column"] for f in _FIELDS}
SETTING_GROUPS: dict[str, str] = {f.name: f.metadata["group"] for f in _FIELDS}
ESTIMATED = ("demand_uncertainty", "parcel_volume_spread", "peak_days")
"""What a forecast fills in, unless the user has."""
STYLED = tuple(
    name
    for name in SETTING_COLUMNS
    if name in ESTIMATED or len({getattr(s, name) for s in STYLE_DEFAULTS.values()}) > 1
)
"""The style itself, and the settings whose default depends on it or on a forecast."""
BEFORE_STYLES = tuple(SETTING_COLUMNS)[: list(SETTING_COLUMNS).index("style")]
"""The settings of the release that had no styles. It wrote out every one, whether or not the user had chosen it."""
DEFAULT_STYLE = "default_style"
"""A parameter beside the overrides: the style for input without a settings table."""


def setting_values(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in SETTING_COLUMNS}


def follows_style(settings: Settings, name: str) -> bool:
    """Whether another style would change this value. Written out as if it were typed, it no longer would."""
    usual = getattr(STYLE_DEFAULTS[settings.style], name)
    return name in STYLED and name != "style" and name not in settings.pinned and getattr(settings, name) == usual


def names_style(settings: Settings) -> bool:
    return settings.style != Settings.style or "style" in settings.pinned


def written_without_styles(listed: Collection[str]) -> bool:
    """Whether Catchment wrote a table of these settings with every default typed in, which is then nobody's choice."""
    return "style" not in listed and all(
        name in listed for name in BEFORE_STYLES if getattr(Settings, name) is not None
    )


def values_for_style(settings: Settings, listed: Collection[str]) -> dict[str, Any]:
    """What to write in a table that lists these settings, for it to mean the style of `settings`. None empties a cell.

    Typed-in defaults go. Packing efficiency is typed instead, because such a workbook's formulas know no styles.
    """
    prefilled = [name for name in listed if follows_style(settings, name)] if written_without_styles(listed) else []
    return {"style": settings.style} | {name: settings.alpha if name == "alpha" else None for name in prefilled}
