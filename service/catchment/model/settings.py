"""The settings of a run, each with its default, its range and its explanation."""

from dataclasses import dataclass, field, fields
from typing import Any

from catchment.model.limits import MAX_TIME_LIMIT_S
from catchment.model.schema import ALPHA, BETA, SPLIT_FLOWS, Column, Kind

LEVELS = ("pc4", "pc5", "pc6")


def _described(default: object, column: Column, group: str = "everyday") -> Any:
    return field(default=default, metadata={"column": column, "group": group})


def _setting(default: object, name: str, kind: Kind, label: str, help: str, group: str, **more: Any) -> Any:
    return _described(default, Column(name, kind, label, help, **more), group)


# fmt: off
@dataclass(frozen=True)
class Settings:
    """Checked values. `group` says who needs a setting: `everyday`, `search` or `classic`."""

    alpha: float = _described(1.0, ALPHA)
    beta: float = _described(1.0, BETA)
    split_flows: bool = _described(False, SPLIT_FLOWS)
    max_distance_m: float | None = _setting(
        None, "max_distance_m", "number", "Longest trip", "No postcode is sent further, unless no shop is that near.",
        "everyday", unit="m", aliases=("max distance", "maximale afstand", "max afstand"), above_minimum=True)
    move_penalty_m: float = _setting(
        0.0, "move_penalty_m", "number", "Reluctance to move",
        "A postcode leaves its current shop only to make room, or to save more than this per parcel.",
        "everyday", unit="m", aliases=("move penalty", "verhuisdrempel"), maximum=1e7)
    default_capacity_m3: float | None = _setting(
        None, "default_capacity_m3", "number", "Assumed capacity", "Used for shops with no typed or surveyed capacity.",
        "everyday", unit="m³", aliases=("default capacity", "standaardcapaciteit"))
    tidy_areas: bool = _setting(
        False, "tidy_areas", "yes_no", "Tidy areas",
        "Yes gives areas with fewer loose pieces, for slightly longer trips.", "everyday", aliases=("nette gebieden",))
    advice: bool = _setting(
        False, "advice", "yes_no", "Give advice",
        "Yes also works out where more space or a new shop saves most. It takes longer.", "everyday",
        aliases=("advies",))
    effort: str = _setting(
        "quick", "effort", "choice", "Effort", "Quick stops when the plan hardly improves. Thorough uses all the time.",
        "search", aliases=("inspanning",), choices=("quick", "thorough"))
    time_limit_s: float = _setting(
        60.0, "time_limit_s", "number", "Time limit", "After this long, the best plan so far comes back.", "search",
        unit="s", aliases=("tijdslimiet",), above_minimum=True, maximum=MAX_TIME_LIMIT_S)
    seed: int = _setting(
        0, "seed", "whole", "Seed", "The same input and the same number give the same plan.", "search",
        maximum=2**32 - 1)
    method: str = _setting(
        "auto", "method", "choice", "Method", "Auto gives the best plans. Classic is the 2017 method, for comparison.",
        "search", aliases=("methode",), choices=("auto", "classic"))
    levels: tuple[str, ...] = _setting(
        LEVELS, "levels", "choice", "Levels for bounds", "The postcode levels that Bounds covers, with commas between.",
        "search", aliases=("niveaus",), choices=LEVELS)
    zoom: str = _setting(
        "auto", "zoom", "choice", "Zoom", "The postcode level of the first stage. Auto picks it by size.", "classic",
        choices=("auto", *LEVELS))
    population_size: int = _setting(
        100, "population_size", "whole", "Population size", "Plans in each generation.", "classic",
        minimum=4, maximum=1000)
    memetic: bool = _setting(
        True, "memetic", "yes_no", "Memetic stage", "No keeps the best of the starting plans.", "classic")
    selection: str = _setting(
        "rank", "selection", "choice", "Selection", "How parents are chosen.", "classic",
        choices=("rank", "tournament"))
    rho: float = _setting(
        0.2, "rho", "share", "Rho", "The best share of a generation that rank selection draws from.", "classic",
        maximum=1, above_minimum=True)
    tournament_size: int = _setting(
        5, "tournament_size", "whole", "Tournament size", "Plans drawn for one tournament.", "classic",
        minimum=1, maximum=1000)
    crossover: str = _setting(
        "greedy", "crossover", "choice", "Crossover", "Greedy takes the better parent's choice; uniform flips a coin.",
        "classic", choices=("greedy", "uniform"))
    max_cluster_size: int = _setting(
        10, "max_cluster_size", "whole", "Cluster size", "Most shops in a cluster that is solved again in detail.",
        "classic", minimum=1, maximum=1000)
    restarts: int = _setting(
        1, "restarts", "whole", "Restarts", "Complete runs, each with its own seed and clusters. The best one counts.",
        "classic", minimum=1, maximum=1000)
# fmt: on


SETTING_COLUMNS: dict[str, Column] = {f.name: f.metadata["column"] for f in fields(Settings)}
SETTING_GROUPS: dict[str, str] = {f.name: f.metadata["group"] for f in fields(Settings)}
