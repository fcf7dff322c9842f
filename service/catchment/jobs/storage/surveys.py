"""Survey links, and the surveys that came back through them. Those are users' only copy: no clean-up touches them."""

import hashlib
import secrets
import time
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta

import sqlalchemy as sa

from catchment.jobs.job import failure
from catchment.jobs.storage.database import Database, survey_links, surveys
from catchment.model.notice import notice
from catchment.model.phone_survey import FilledForm, Link, LinkedShop, NewLink, PhoneSurvey

SECRET_BYTES = 20
"""Written in hexadecimal: chat programs cut a link that ends in a dash."""
FORMS_PER_SHOP = 20
"""Each phone has one form for a shop, however often it sends it. This bounds what a link can store."""
_IDS_AT_ONCE = 500


class SurveyStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add_link(self, wanted: NewLink, owner: str | None = None) -> tuple[Link, str]:
        """The link and its secret, of which only a digest is kept."""
        secret, now = secrets.token_hex(SECRET_BYTES), time.time()
        insert = survey_links.insert().values(
            id=secrets.token_hex(16),
            secret_digest=_digest(secret),
            name=wanted.name,
            owner=owner,
            visits=list({shop.retailer_id: shop.model_dump(mode="json") for shop in wanted.visits}.values()),
            created_at=now,
            expires_at=now + timedelta(days=wanted.days).total_seconds(),
        )
        with self._database.writing() as connection:
            row = connection.execute(insert.returning(survey_links)).one()
        return _link(row), secret

    def open_links(self) -> list[Link]:
        """Newest first."""
        is_open = survey_links.c.withdrawn_at.is_(None) & (survey_links.c.expires_at > time.time())
        query = survey_links.select().where(is_open).order_by(survey_links.c.created_at.desc())
        return [_link(row) for row in self._database.rows(query)]

    def link_with(self, secret: str) -> Link:
        """Raises why it opens nothing."""
        rows = self._database.rows(survey_links.select().where(survey_links.c.secret_digest == _digest(secret)))
        if not rows:
            raise failure("unauthorized.link")
        link = _link(rows[0])
        if link.state != "open":
            raise failure("unauthorized.link_expired" if link.state == "expired" else "unauthorized.link_withdrawn")
        return link

    def link_owner(self, link_id: str) -> str | None:
        return self._owner(survey_links.c.id == link_id, "not_found.link")

    def survey_owner(self, survey_id: str) -> str | None:
        return self._owner((survey_links.c.id == surveys.c.link_id) & (surveys.c.id == survey_id), "not_found.survey")

    def _owner(self, condition: sa.ColumnElement[bool], refusal: str) -> str | None:
        if rows := self._database.rows(sa.select(survey_links.c.owner).where(condition)):
            return rows[0].owner
        raise failure(refusal)

    def withdraw(self, link_id: str) -> None:
        if not self._change(survey_links.update().where(survey_links.c.id == link_id).values(withdrawn_at=time.time())):
            raise failure("not_found.link")

    def receive(self, link: Link, form: FilledForm) -> None:
        """Once this returns, this revision of the form or a later one is on disk."""
        survey = _checked(link, form)
        shop = _digest(form.retailer_id)
        own = (surveys.c.form == form.form) & (surveys.c.shop_digest == shop)
        values = {
            "id": survey.id,
            "revision": form.revision,
            "received_at": survey.received_at.timestamp(),
            "merged_at": None,
            "content": survey.model_dump_json(exclude={"merged_at"}),
        }
        with self._database.writing() as connection:
            # This locks the link's row, so that its forms come in one at a time, and none after it is withdrawn.
            still_open = (survey_links.c.id == link.id) & survey_links.c.withdrawn_at.is_(None)
            if not connection.execute(survey_links.update().where(still_open).values(withdrawn_at=None)).rowcount:
                raise failure("unauthorized.link_withdrawn")
            if connection.scalar(sa.select(surveys.c.id).where(own)):
                connection.execute(surveys.update().where(own, surveys.c.revision < form.revision).values(values))
                return
            others = sa.select(sa.func.count()).where(surveys.c.link_id == link.id, surveys.c.shop_digest == shop)
            if connection.execute(others).scalar_one() >= FORMS_PER_SHOP:
                raise failure("too_large.surveys", most=FORMS_PER_SHOP)
            connection.execute(surveys.insert().values(form=form.form, shop_digest=shop, link_id=link.id, **values))

    def returned(self, *, merged_too: bool = False) -> list[PhoneSurvey]:
        """Newest first."""
        query = surveys.select().order_by(surveys.c.received_at.desc(), surveys.c.id)
        rows = self._database.rows(query if merged_too else query.where(surveys.c.merged_at.is_(None)))
        return [_survey(row) for row in rows]

    def mark_merged(self, ids: Sequence[str]) -> None:
        """They stop waiting, and are kept: the workbook that has them may yet be lost."""
        with self._database.writing() as connection:
            for start in range(0, len(ids), _IDS_AT_ONCE):
                chosen = surveys.c.id.in_(ids[start : start + _IDS_AT_ONCE])
                connection.execute(surveys.update().where(chosen).values(merged_at=time.time()))

    def delete(self, survey_id: str) -> None:
        if not self._change(surveys.delete().where(surveys.c.id == survey_id)):
            raise failure("not_found.survey")

    def _change(self, statement: sa.Executable) -> bool:
        with self._database.writing() as connection:
            return connection.execute(statement).rowcount > 0


def _digest(words: str) -> str:
    return hashlib.sha256(words.encode()).hexdigest()


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def _link(row: sa.Row) -> Link:
    return Link(
        id=row.id,
        name=row.name,
        owner=row.owner,
        visits=tuple(LinkedShop.model_validate(shop, strict=False) for shop in row.visits),
        created_at=_moment(row.created_at),
        expires_at=_moment(row.expires_at),
        state="withdrawn" if row.withdrawn_at else "open" if time.time() < row.expires_at else "expired",
    )


def _survey(row: sa.Row) -> PhoneSurvey:
    merged_at = row.merged_at and _moment(row.merged_at)
    return PhoneSurvey.model_validate_json(row.content).model_copy(update={"merged_at": merged_at})


def _checked(link: Link, form: FilledForm) -> PhoneSurvey:
    shop = next((shop for shop in link.visits if shop.retailer_id == form.retailer_id), None)
    if shop is None:
        raise failure("forbidden.shop")
    if not form.shelves and not form.remark:
        raise failure("invalid_input", notice("no_surveys.phone_form", location="shelves"))
    if form.surveyed_on > date.today() + timedelta(days=1):
        raise failure("invalid_input", notice("future_survey.phone_form", location="surveyed_on", day=form.surveyed_on))
    return PhoneSurvey(
        id=secrets.token_hex(16),
        shop=shop,
        shelves=form.shelves,
        surveyed_on=form.surveyed_on,
        remark=form.remark,
        received_at=datetime.now(UTC),
    )
