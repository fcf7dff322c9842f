"""The first and the last day of a closure, against each other and against the column Closed."""

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.tables.rows import Rows
from catchment.model.closures import has_dates
from catchment.model.region import Retailers


def check_closure_dates(shops: Retailers, rows: Rows, problems: ErrorCollector) -> None:
    def values(row: int) -> dict[str, object]:
        days = {"first": shops.closed_from[row].item(), "last": shops.closed_until[row].item()}
        return {"retailer_id": shops.ids[row], "shop": shops.label(row), **days}

    problems.errors_at(rows, shops.closed_until < shops.closed_from, "closed_until", "closure_ends_first", values)
    problems.warnings_at(rows, shops.closed & has_dates(shops), "closed", "closed_whatever_the_dates", values)
