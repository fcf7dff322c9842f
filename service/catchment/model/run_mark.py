"""Which run a sheet is from, as the text that a workbook keeps in a defined name."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.fingerprint import plan_fingerprint, table_fingerprints
from catchment.model.report import Report

_FORMAT = "1"


@dataclass(frozen=True)
class RunMark:
    """`fingerprints` has one for each table of the input, for its `current` plan, and for the `plan` of the run."""

    operation: str
    made_at: datetime
    fingerprints: Mapping[str, str]

    @classmethod
    def of(cls, report: Report) -> Self:
        planned, given, plan = report.region, report.region.as_given, report.plan
        retailer = np.append(planned.given_retailers, NONE)[plan.retailer if plan.usual is None else plan.usual]
        proposed = np.full_like(given.postcodes.current, NONE)
        proposed[planned.given_postcodes] = retailer.reshape(len(planned.postcodes), -1)
        plans = {"current": plan_fingerprint(given, given.postcodes.current), "plan": plan_fingerprint(given, proposed)}
        return cls(report.operation, report.made_at, table_fingerprints(given) | plans)

    @classmethod
    def parse(cls, mark: str) -> Self | None:
        """None for what this release did not write, or cannot read."""
        try:
            version, operation, seconds, *rest = mark.split(" ")
            made_at = datetime.fromtimestamp(int(seconds), UTC).astimezone()
            found = cls(operation, made_at, dict(each.split(":") for each in rest))
        except (ValueError, OverflowError, OSError):
            return None
        return found if version == _FORMAT else None

    def __str__(self) -> str:
        fingerprints = (f"{name}:{value}" for name, value in self.fingerprints.items())
        return " ".join([_FORMAT, self.operation, str(int(self.made_at.timestamp())), *fingerprints])
