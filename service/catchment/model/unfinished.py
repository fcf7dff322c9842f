"""A run that ended before its plan can be relied on."""

from dataclasses import dataclass

from catchment.model.limits import MAX_TIME_LIMIT_S

FAR_PERCENT = 2.0
"""Above its bound by more than this, a plan is far from it."""
FINISHING = ("finish", "finish_choice")
"""The cures that change no setting."""
_LONGER, _LEAST_S = 5, 60


@dataclass(frozen=True)
class Unfinished:
    """`ended_by` is `time_limit` or `user`. `cure` is `finish`, `finish_choice`, or the setting to change.

    `left` is what suffers most: the `choice` of shops, the `overload`, the `buffers`, the `trips` or the `areas`.
    """

    ended_by: str
    left: str
    cure: str

    def next_limit_s(self, limit_s: float) -> float | None:
        """The time limit to try next, where time is the cure."""
        if self.cure == "time_limit_s":
            return min(max(_LONGER * limit_s, _LEAST_S), MAX_TIME_LIMIT_S)
        return limit_s if self.cure in FINISHING else None
