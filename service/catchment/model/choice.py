"""Which of the optional shops are open. Shops are rows of the report's region, and distances are metres per parcel."""

from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True)
class Step:
    """The best set found of `open_count` optional shops. It need not contain that of one shop fewer."""

    open_count: int
    retailers: tuple[int, ...]
    """The optional shops that are open."""
    average_distance_m: float
    cost_m: float
    """What the style minimises, the cost of overflow included."""
    gain_m: float | None
    """What `cost_m` falls by against one shop fewer, on average where counts are skipped. None for the first step."""
    overload_m3: float
    unplaced_parcels: float
    fits: bool


@dataclass(frozen=True)
class Choice:
    """The set that a report's plan uses. Unless a number was asked, it is the fewest that fit, or all if none does."""

    candidates: tuple[int, ...]
    chosen: tuple[int, ...]
    open_count: int
    asked: bool
    """Whether `open_count` was given."""
    cost_m: float
    lower_bound_m: float | None
    """Valid for `cost_m` over every choice of that many that fits. None if the plan does not fit."""
    proven: bool
    """Whether bounds show that no other choice of that many is better. The plan itself may still have a gap."""
    steps: tuple[Step, ...] = ()
    fewest_that_fit: int | None = None
    fewest_proven: bool = False
    complete: bool = True
    """False where time ran out first, or where the steps are only a sample."""

    @property
    def left_out(self) -> tuple[int, ...]:
        chosen = set(self.chosen)
        return tuple(row for row in self.candidates if row not in chosen)

    @property
    def has_rivals(self) -> bool:
        """Whether there is another set of as many."""
        return 0 < len(self.chosen) < len(self.candidates)

    @property
    def skips_counts(self) -> bool:
        return any(after.open_count > before.open_count + 1 for before, after in pairwise(self.steps))
