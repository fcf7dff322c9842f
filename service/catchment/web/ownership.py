"""Who is asking, and what is theirs to change. Everyone who has a key may see everything."""

from flask import g

from catchment.jobs.job import failure


def person() -> str | None:
    """The holder of the request's personal key. None with the team key, or where no key is needed."""
    return g.get("person")


def may_change(owner: str | None) -> bool:
    return person() in (None, owner)


def check_owner(owner: str | None) -> None:
    if not may_change(owner):
        raise failure("forbidden.owner", owner=owner) if owner else failure("forbidden.team")
