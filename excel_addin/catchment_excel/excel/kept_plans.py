"""Asking what to call a plan that is kept, and which kept plan is meant."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any

from catchment_excel.catalogue import AddinError, text
from catchment_excel.excel.application import Book, Excel
from catchment_excel.run_folder import Request

Plan = Mapping[str, Any]
LISTED = 9
"""With names of at most 45 characters, these fit the 1024 that an InputBox shows."""


def listing(then: str) -> Request:
    return Request("plans", {"limit": "1000"}, book_field=None, then=then)


def keeping(excel: Excel, book: Book) -> Request | None:
    suggested = f"{(book.name.rpartition('.')[0] or book.name)[:80]} {date.today()}"
    if not (name := excel.ask(text("kept.name"), suggested)):
        return None
    label = {"name": name, "note": excel.ask(text("kept.note", name=name)), "made_by": excel.user_name()}
    return Request("plans/score", {"format": "json"}, keep=label)


def after_listing(excel: Excel, then: str, plans: Sequence[Plan]) -> Request | None:
    """The request for the plans that the user chooses. Of two, the older is the one before."""
    if not plans:
        raise AddinError("kept.none")
    comparing = then == "compare"
    chosen = _choose(excel, plans, text("kept.compare" if comparing else "kept.restore"), 1 + comparing)
    ids = [plan["id"] for plan in sorted(chosen, key=lambda plan: plan["made_at"])]
    if not ids:
        return None
    if not comparing:
        return Request("plans/restore", {"plan": ids[0]})
    query, field = dict(zip(("before", "after"), ids, strict=False)), None if ids[1:] else "after"
    return Request("plans/compare", query, "difference", book_field=field, book_name=f"{chosen[0]['name']}.xlsx")


def _line(number: int, plan: Plan) -> str:
    day = datetime.fromisoformat(plan["made_at"]).astimezone().date().isoformat()
    return f"{number}.  {plan['name'][:45]}  ({', '.join(filter(None, (day, plan['made_by'][:15])))})"


def _choose(excel: Excel, plans: Sequence[Plan], question: str, most: int) -> list[Plan]:
    """Numbers choose, and anything else searches. A plan keeps its number while the list is searched."""
    numbered = dict(enumerate(plans, 1))
    shown, remark = list(numbered), ""
    while True:
        lines = [_line(number, numbered[number]) for number in shown[:LISTED]]
        more = [text("kept.more", count=len(shown) - LISTED)] if shown[LISTED:] else []
        words = excel.ask("\n".join([remark + question, "", *lines, *more])).replace(",", " ").casefold().split()
        if len(words) <= most and all(word.isdecimal() and int(word) in numbered for word in words):
            return [numbered[int(word)] for word in words]
        about = {n: f"{plan['name']} {plan['note']} {plan['made_by']}".casefold() for n, plan in numbered.items()}
        found = [number for number in numbered if all(word in about[number] for word in words)]
        shown, remark = found or shown, "" if found else text("kept.no_match") + " "
