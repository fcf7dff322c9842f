"""Plans that are kept for good. Each has its own copy of the result, and no clean-up touches these tables."""

import hashlib
import io
import json
import secrets
import time
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import sqlalchemy as sa

from catchment.jobs.job import Job, failure
from catchment.jobs.storage.database import Database, chunks, has_words, jobs, plan_chunks, plans
from catchment.jobs.storage.store import RESULT, _pieces

LONGEST = {"name": 100, "note": 2000, "made_by": 100}
_HOUR_S = 3600


@dataclass(frozen=True)
class Label:
    name: str
    note: str = ""
    made_by: str = ""


@dataclass(frozen=True)
class Provenance:
    """The run that a plan is from. `operation` is one that gives a Report."""

    workbook: str
    operation: str
    parameters: Mapping[str, str]
    status: str | None
    made_at: float


@dataclass(frozen=True)
class KeptPlan(Provenance):
    id: str
    name: str
    note: str
    made_by: str
    owner: str | None
    kept_at: float


def provenance(job: Job) -> Provenance:
    """A file's plan that was scored is shown as any other score."""
    operation = "evaluate" if job.operation == "plans/score" else job.operation
    return Provenance(job.name, operation, job.task["parameters"], job.status, job.created_at)


def checked(label: Mapping[str, object]) -> dict[str, str]:
    """The members that are given, tidied. Only a note may have several lines."""
    tidy = {}
    for name, given in label.items():
        if name not in LONGEST or not isinstance(given, str) or len(given) > LONGEST[name]:
            raise failure("invalid_input.label", **LONGEST)
        lines = ("".join(c if c.isprintable() else " " for c in line).strip() for line in given.splitlines())
        tidy[name] = ("\n" if name == "note" else " ").join(lines).strip()
    if tidy.get("name") == "":
        raise failure("invalid_input.label", **LONGEST)
    return tidy


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _plan(row: sa.Row) -> KeptPlan:
    return KeptPlan(**{field.name: getattr(row, field.name) for field in fields(KeptPlan)})


class KeptPlans:
    def __init__(self, database: Database) -> None:
        self._database = database

    def keep(self, result: bytes, label: Label, source: Provenance, owner: str | None) -> KeptPlan:
        """Once this returns, the plan is on disk. A repeat of the same request gives the same plan."""
        digest = _digest(hashlib.sha256(result).hexdigest(), vars(label), owner)
        values = {"id": secrets.token_hex(16), "owner": owner, "kept_at": time.time(), "request_digest": digest}
        try:
            with self._database.writing() as connection:
                row = connection.execute(
                    plans.insert().values(values | vars(label) | vars(source)).returning(plans)
                ).one()
                for position, piece in _pieces(io.BytesIO(result)):
                    connection.execute(
                        plan_chunks.insert(), {"plan_id": row.id, "position": position, "content": piece}
                    )
        except sa.exc.IntegrityError:
            return self._one(plans.c.request_digest == digest)
        return _plan(row)

    def get(self, plan_id: str) -> KeptPlan:
        return self._one(plans.c.id == plan_id)

    def newest(self, limit: int | None = None, offset: int = 0, words: str = "") -> list[KeptPlan]:
        found = has_words(words, plans.c.name, plans.c.note, plans.c.made_by, plans.c.owner, plans.c.workbook)
        query = plans.select().where(found).order_by(plans.c.kept_at.desc(), plans.c.id).limit(limit).offset(offset)
        return [_plan(row) for row in self._database.rows(query)]

    def result(self, plan_id: str) -> bytes:
        query = sa.select(plan_chunks.c.content).where(plan_chunks.c.plan_id == plan_id)
        if rows := self._database.rows(query.order_by(plan_chunks.c.position)):
            return b"".join(row.content for row in rows)
        raise failure("not_found.plan")

    def relabel(self, plan_id: str, changes: Mapping[str, str]) -> KeptPlan:
        with self._database.writing() as connection:
            connection.execute(plans.update().where(plans.c.id == plan_id).values(request_digest=None, **changes))
        return self.get(plan_id)

    def delete(self, plan_id: str) -> None:
        with self._database.writing() as connection:
            if not connection.execute(plans.delete().where(plans.c.id == plan_id)).rowcount:
                raise failure("not_found.plan")

    def as_job(self, plan: KeptPlan, owner: str | None, **more: Any) -> str:
        """The id of a finished job with a copy of the plan's result. Within the hour, asking again gives the same."""
        now, job_id = time.time(), secrets.token_hex(16)
        digest = _digest(plan.id, plan.name, owner, now // _HOUR_S)
        task = {"operation": plan.operation, "format": "json", "parameters": plan.parameters, "files": []}
        values = {"id": job_id, "operation": plan.operation, "name": plan.name, "task": task, "owner": owner, **more}
        values |= {"state": "done", "status": plan.status, "finished_at": now}
        values |= {"created_at": plan.made_at, "started_at": plan.made_at}
        pieces = sa.select(sa.literal(job_id), sa.literal(RESULT), plan_chunks.c.position, plan_chunks.c.content)
        copy = chunks.insert().from_select(list(chunks.c), pieces.where(plan_chunks.c.plan_id == plan.id))
        try:
            with self._database.writing() as connection:
                connection.execute(jobs.insert().values(key_digest=digest, **values))
                connection.execute(copy)
        except sa.exc.IntegrityError:
            rows = self._database.rows(sa.select(jobs.c.id).where(jobs.c.key_digest == digest))
            return rows[0].id if rows else job_id
        return job_id

    def _one(self, condition: sa.ColumnElement[bool]) -> KeptPlan:
        rows = self._database.rows(plans.select().where(condition))
        if not rows:
            raise failure("not_found.plan")
        return _plan(rows[0])
