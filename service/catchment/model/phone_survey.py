"""The survey on a phone: a link to the forms of some shops, and what comes back through it.

These are also what is stored, so a field that is added after a release needs a default.
"""

from datetime import date, datetime
from typing import Annotated, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from catchment.model.notice import InputError, notice
from catchment.model.region import Shelf
from catchment.model.survey import DEFAULT_LINK_DAYS, MAX_CM, MAX_COUNT, MAX_LINK_DAYS, MAX_REMARK, MAX_SHELVES

MAX_SHOPS = 20_000
_ERRORS_SHOWN = 10


def _printable(words: str) -> str:
    return "".join(character if character.isprintable() else " " for character in words).strip()


ID = "^[0-9a-f]{32}$"
Id = Annotated[str, Field(pattern=ID)]
Words = Annotated[str, Field(max_length=1000), AfterValidator(_printable)]
Size = Annotated[float, Field(gt=0, le=MAX_CM)]


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False)


class LinkedShop(_Record):
    """A shop as `/survey/form` gives it in JSON."""

    retailer_id: Annotated[str, Field(min_length=1, max_length=1000)]
    name: Annotated[str, Field(max_length=1000)] = ""
    postcode: Words = ""
    capacity_m3: float | None = None
    surveyed_on: date | None = None


class NewLink(_Record):
    visits: Annotated[tuple[LinkedShop, ...], Field(min_length=1, max_length=MAX_SHOPS)]
    name: Words = ""
    days: Annotated[int, Field(ge=1, le=MAX_LINK_DAYS)] = DEFAULT_LINK_DAYS
    address: Words = Field(
        default="", description="Where the caller reaches the service. CATCHMENT_PUBLIC_URL goes before it."
    )


class Link(_Record):
    id: Id
    name: str
    visits: tuple[LinkedShop, ...]
    created_at: datetime
    expires_at: datetime
    state: Literal["open", "expired", "withdrawn"]
    owner: str | None = Field(default=None, description="The holder of the personal key that it was made with.")
    may_change: bool = Field(default=True, description="Whether the caller may withdraw it.")


class Links(_Record):
    links: tuple[Link, ...]


class Invitation(Link):
    """A link that has just been made. Only this holds its secret."""

    url: str
    qr_code: str | None = Field(description="An image as a data URL, if a phone can reach the link.")
    warning: str | None = Field(description="Why a phone cannot reach the link.")


class PhoneForms(_Record):
    """All that a link shows."""

    id: Id
    visits: tuple[LinkedShop, ...]
    expires_at: datetime


class ShelfSize(_Record):
    length_cm: Size
    depth_cm: Size
    height_cm: Size
    count: Annotated[int, Field(ge=1, le=MAX_COUNT)] = 1


class _Measured(_Record):
    shelves: Annotated[tuple[ShelfSize, ...], Field(max_length=MAX_SHELVES)]
    surveyed_on: Annotated[date, Field(ge=date(2000, 1, 1))]
    remark: Annotated[str, Field(max_length=MAX_REMARK), AfterValidator(_printable)] = ""


class FilledForm(_Measured):
    """One shop's form on one phone. A higher `revision` of the same `form` corrects it; any other is a repeat."""

    form: Id
    revision: Annotated[int, Field(ge=1, le=10**9)] = 1
    retailer_id: Annotated[str, Field(max_length=1000)]


class PhoneSurvey(_Measured):
    """A form that came back. A correction gets a new `id`, so that merging the old one does not end its wait."""

    id: Id
    shop: LinkedShop
    received_at: datetime
    merged_at: datetime | None = None

    def as_shelves(self, retailer_id: str) -> tuple[Shelf, ...]:
        """The remark stands with the first."""
        return tuple(
            Shelf(retailer_id, **dict(size), surveyed_on=self.surveyed_on, remark="" if row else self.remark)
            for row, size in enumerate(self.shelves)
        )


class PhoneSurveys(_Record):
    """`/survey/merge` takes this as one of its forms."""

    phone_surveys: tuple[PhoneSurvey, ...]


class SurveyIds(_Record):
    ids: Annotated[tuple[Id, ...], Field(max_length=MAX_SHOPS)]


Record = TypeVar("Record", bound=_Record)


def parsed(kind: type[Record], content: bytes | str) -> Record:
    """Raises InputError with the members that will not do."""
    try:
        return kind.model_validate_json(content)
    except ValidationError as error:
        places = [".".join(map(str, found["loc"])) for found in error.errors()[:_ERRORS_SHOWN]]
        raise InputError(
            notice("bad_member", location=place, name=place) if place else notice("bad_member.body") for place in places
        ) from None
