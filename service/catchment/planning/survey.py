"""The capacity survey: a form for chosen shops, and folding returned forms into a region."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from catchment.model.notice import InputError, notice, text
from catchment.model.region import Region, Shelf
from catchment.model.survey import Form, Merged, Returned, Verdict, Visit


@dataclass(frozen=True)
class _Survey:
    """All the shelves that one source has for one retailer. Surveys replace each other whole; they never add up."""

    source: str
    shelves: tuple[Shelf, ...]
    is_new: bool

    @property
    def day(self) -> date | None:
        """A date in the future is a slip, which must not win over every later survey."""
        latest = date.today() + timedelta(days=1)
        return max((s.surveyed_on for s in self.shelves if s.surveyed_on and s.surveyed_on <= latest), default=None)

    @property
    def volume_m3(self) -> float:
        return sum(shelf.volume_m3 for shelf in self.shelves)

    @property
    def dated_shelves(self) -> tuple[Shelf, ...]:
        """One date for a shop is enough."""
        day = self.day
        return tuple(replace(shelf, surveyed_on=shelf.surveyed_on or day) for shelf in self.shelves)

    def repeats(self, other: "_Survey") -> bool:
        return Counter(self.dated_shelves) == Counter(other.dated_shelves)


def _surveys(source: str, shelves: Iterable[Shelf], *, is_new: bool) -> dict[str, _Survey]:
    grouped = defaultdict(list)
    for shelf in shelves:
        grouped[shelf.retailer_id].append(shelf)
    return {retailer_id: _Survey(source, tuple(own), is_new) for retailer_id, own in grouped.items()}


def _known_surveys(region: Region) -> dict[str, _Survey]:
    return _surveys(text("survey.workbook"), region.shelves, is_new=False)


def survey_form(region: Region, rows: Sequence[int] | None = None, *, unsurveyed: bool = False) -> Form:
    """A form for these retailers, or for all open ones; with `unsurveyed`, only for those that have no shelves."""
    shops, known = region.retailers, _known_surveys(region)
    capacities, sources = region.capacity_m3, region.capacity_sources
    visits = []
    for row in dict.fromkeys(np.flatnonzero(~shops.closed).tolist() if rows is None else rows):
        survey = known.get(shops.ids[row])
        if not (unsurveyed and survey):
            capacity = float(capacities[row]) if sources[row] in ("typed", "surveyed") else None
            day = survey.day if survey else None
            visits.append(Visit(shops.ids[row], shops.names[row], shops.postcodes[row], capacity, day))
    if not visits:
        raise InputError([notice("no_shops_chosen")])
    return Form(tuple(visits))


def merge_surveys(region: Region, forms: Sequence[Returned], *, keep_typed: bool = False) -> Merged:
    """The newest survey of each retailer wins, whatever the order of the forms. Every survey gets a verdict.

    A typed capacity would hide the new survey, so it is cleared, unless `keep_typed`.
    """
    known = _known_surveys(region)
    rivals = defaultdict(list)
    for form in forms:
        for retailer_id, survey in _surveys(form.name, form.shelves, is_new=True).items():
            rivals[retailer_id].append(survey)
    rows = {retailer_id: row for row, retailer_id in enumerate(region.retailers.ids)}
    typed, taken, verdicts = region.retailers.typed_m3.copy(), {}, list[Verdict]()
    hidden = []
    for retailer_id in sorted(rivals, key=lambda each: (rows.get(each, len(rows)), each)):
        row = rows.get(retailer_id)
        shop = retailer_id if row is None else region.retailers.label(row)
        winner, *others = _ranked(known.get(retailer_id), rivals[retailer_id])
        verdicts += _verdicts(retailer_id, shop, winner, others)
        if winner.is_new:
            taken[retailer_id] = winner.dated_shelves
            if row is not None and not np.isnan(typed[row]):
                verdicts.append(_typed_verdict(retailer_id, shop, float(typed[row]), winner, keep_typed))
                typed[row] = typed[row] if keep_typed else np.nan
            elif row is not None and not np.isnan(region.retailers.typed_parcels[row]):
                hidden.append(notice("survey_hidden", retailer_id=retailer_id, shop=shop, volume=winner.volume_m3))
    shelves = (*(s for s in region.shelves if s.retailer_id not in taken), *(s for own in taken.values() for s in own))
    merged = replace(region, retailers=replace(region.retailers, typed_m3=typed), shelves=shelves)
    from_phones = tuple(form.phone_survey for form in forms if form.phone_survey)
    notices = (*(found for form in forms for found in form.notices), *hidden)
    return Merged(merged, tuple(verdicts), notices, from_phones)


def _ranked(known: _Survey | None, returned: list[_Survey]) -> list[_Survey]:
    """Newest first, undated last. Of one day: a form before the region, and of two forms the smaller, which is safe."""
    ranked = sorted(
        [*returned, *([known] if known else [])],
        key=lambda survey: (-(survey.day or date.min).toordinal(), not survey.is_new, survey.volume_m3, survey.source),
    )
    if known and known.repeats(ranked[0]):
        ranked.sort(key=lambda survey: survey is not known)
    return ranked


def _outcome(survey: _Survey, winner: _Survey) -> str:
    if survey is winner:
        return "taken"
    if survey.repeats(winner):
        return "known"
    if survey.day != winner.day:
        return "undated" if survey.is_new and not survey.day else "older"
    return "tie" if survey.is_new else "corrected"


def _verdicts(retailer_id: str, shop: str, winner: _Survey, others: list[_Survey]) -> Iterator[Verdict]:
    for survey in [winner, *others] if winner.is_new else others:
        outcome = _outcome(survey, winner)
        message = text(f"survey.{outcome}", source=winner.source, day=winner.day, volume=winner.volume_m3)
        verdict = Verdict(retailer_id, shop, survey.source, survey.day, survey.volume_m3, outcome, message)
        yield replace(verdict, set_aside=survey.shelves) if verdict.is_conflict else verdict


def _typed_verdict(retailer_id: str, shop: str, typed_m3: float, winner: _Survey, keep_typed: bool) -> Verdict:
    outcome = "typed_kept" if keep_typed else "typed_cleared"
    message = text(f"survey.{outcome}", typed=typed_m3, volume=winner.volume_m3)
    return Verdict(retailer_id, shop, text("survey.typed"), None, typed_m3, outcome, message)
