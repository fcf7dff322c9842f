"""The connection to SQLite or PostgreSQL, and Catchment's own tables there."""

import logging
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

import sqlalchemy as sa

from catchment.jobs.config import CannotStart
from catchment.jobs.storage.diagnosis import is_damage
from catchment.jobs.storage.migration import add_missing
from catchment.model.folders import data_dir
from catchment.model.notice import text

log = logging.getLogger(__name__)

FORMAT = 2
"""Raise it with each table or column that is added below. `migration.py` says what may be added."""
SPARE_DISK_BYTES = 64 * 2**20
"""With less than this free, new jobs are refused, so that those already accepted have room for their results."""
_SETUP_LOCK = 0x63617463
_GIVE_UP_SOON = {
    "connect_timeout": 3,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
}

DatabaseTrouble = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.InternalError, sa.exc.TimeoutError)
"""What a lost database, a read-only or damaged one, or a full disk raises."""

tables = sa.MetaData()
stamp = sa.Table("catchment_format", tables, sa.Column("version", sa.Integer, primary_key=True, autoincrement=False))
jobs = sa.Table(
    "catchment_jobs",
    tables,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("operation", sa.Text, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("task", sa.JSON, nullable=False),
    sa.Column("request_id", sa.Text, nullable=False),
    sa.Column("key_digest", sa.String(64), unique=True),
    sa.Column("content_digest", sa.String(64)),
    sa.Column("state", sa.Text, nullable=False, index=True),
    sa.Column("created_at", sa.Double, nullable=False, index=True),
    sa.Column("started_at", sa.Double),
    sa.Column("finished_at", sa.Double),
    sa.Column("keep_days", sa.Double),
    sa.Column("deferred", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("attempts", sa.Integer, nullable=False, default=0),
    sa.Column("claim", sa.String(32)),
    sa.Column("stop_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("progress", sa.JSON),
    sa.Column("status", sa.Text),
    sa.Column("problem", sa.JSON),
    sa.Column("document", sa.JSON),
    sa.Column("owner", sa.Text, index=True),
)
chunks = sa.Table(
    "catchment_chunks",
    tables,
    sa.Column("job_id", sa.ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("part", sa.Text, primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)
nodes = sa.Table(
    "catchment_nodes",
    tables,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("beats", sa.BigInteger, nullable=False),
    sa.Column("solvers", sa.Integer),
    sa.Column("host", sa.Text, nullable=False),
    sa.Column("pid", sa.Integer, nullable=False),
    sa.Column("keyed", sa.Boolean),
)
keys = sa.Table(
    "catchment_keys",
    tables,
    sa.Column("folded_name", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("digest", sa.String(64), unique=True),
    sa.Column("changed_at", sa.Double, nullable=False),
)
plans = sa.Table(
    "catchment_plans",
    tables,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("note", sa.Text, nullable=False),
    sa.Column("made_by", sa.Text, nullable=False),
    sa.Column("owner", sa.Text),
    sa.Column("workbook", sa.Text, nullable=False),
    sa.Column("operation", sa.Text, nullable=False),
    sa.Column("parameters", sa.JSON, nullable=False),
    sa.Column("status", sa.Text),
    sa.Column("made_at", sa.Double, nullable=False),
    sa.Column("kept_at", sa.Double, nullable=False, index=True),
    sa.Column("request_digest", sa.String(64), unique=True),
)
plan_chunks = sa.Table(
    "catchment_plan_chunks",
    tables,
    sa.Column("plan_id", sa.ForeignKey(plans.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)
postcode_list = sa.Table(
    "catchment_postcode_list",
    tables,
    sa.Column("revision", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
)
survey_links = sa.Table(
    "catchment_survey_links",
    tables,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("secret_digest", sa.String(64), nullable=False, unique=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("visits", sa.JSON, nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("expires_at", sa.Double, nullable=False),
    sa.Column("withdrawn_at", sa.Double),
    sa.Column("owner", sa.Text),
)
surveys = sa.Table(
    "catchment_surveys",
    tables,
    sa.Column("form", sa.String(32), primary_key=True),
    sa.Column("shop_digest", sa.String(64), primary_key=True),
    sa.Column("id", sa.String(32), nullable=False, unique=True),
    sa.Column("link_id", sa.String(32), nullable=False, index=True),
    sa.Column("revision", sa.Integer, nullable=False),
    sa.Column("received_at", sa.Double, nullable=False),
    sa.Column("merged_at", sa.Double),
    sa.Column("content", sa.Text, nullable=False),
)


class Database:
    """`file` is the SQLite file, or None with PostgreSQL. Once found `damaged`, it stays so for this process."""

    def __init__(self, url: str | None) -> None:
        self.file = None if url else data_dir().resolve() / "jobs.sqlite"
        self.engine = _sqlite(self.file) if self.file else _postgres(url or "")
        self.damaged = False
        sa.event.listen(self.engine, "handle_error", self._note_damage)
        # SQLite has one writer at a time, and makes the others sleep and retry. A lock hands over at once.
        self._turn: AbstractContextManager[object] = threading.Lock() if self.file else nullcontext()

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction, which is on disk when the block ends."""
        with self._turn, self.engine.begin() as connection:
            yield connection

    def rows(self, query: sa.Executable) -> list[sa.Row]:
        with self.engine.connect() as connection:
            return list(connection.execute(query))

    def has_room(self) -> bool:
        return self.file is None or shutil.disk_usage(self.file.parent).free >= SPARE_DISK_BYTES

    def look_for_damage(self) -> None:
        """Reads a whole SQLite file. PostgreSQL's damage shows only when a query meets it."""
        if self.file and self.rows(sa.text("PRAGMA quick_check(1)"))[0][0] != "ok":
            self.damaged = True

    def _note_damage(self, context: sa.engine.ExceptionContext) -> Exception | None:
        error = context.original_exception
        if not is_damage(error):
            return None
        if not self.damaged:
            log.error("store_damaged")
        self.damaged = True
        return sa.exc.OperationalError(None, None, error)

    def prepare(self) -> None:
        """Create or extend the tables, one starting process at a time, or refuse those of a later release."""
        with self.writing() as connection:
            connection.exec_driver_sql(
                "BEGIN IMMEDIATE" if self.file else f"SELECT pg_advisory_xact_lock({_SETUP_LOCK})"
            )
            stamp.create(connection, checkfirst=True)
            version = connection.scalar(sa.select(sa.func.max(stamp.c.version))) or 0
            if version > FORMAT:
                raise CannotStart(text("start.newer_store", found=version, known=FORMAT))
            if version < FORMAT:
                add_missing(connection, tables)
                connection.execute(stamp.delete())
                connection.execute(stamp.insert().values(version=FORMAT))


def has_words(words: str, *columns: sa.ColumnElement[str]) -> sa.ColumnElement[bool]:
    """Whether each of the words stands in one of the columns, in capitals or not."""
    return sa.and_(
        sa.true(),
        *(sa.or_(*(column.icontains(word, autoescape=True) for column in columns)) for word in words.split()),
    )


def _engine(url: sa.URL, **options: object) -> sa.Engine:
    """Parameters are users' data, so they stay out of error messages."""
    return sa.create_engine(url, pool_size=8, max_overflow=8, pool_timeout=30, hide_parameters=True, **options)


def _sqlite(file: Path) -> sa.Engine:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.touch(mode=0o600)
    engine = _engine(sa.URL.create("sqlite", database=str(file)), connect_args={"timeout": 30})

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, record: object) -> None:
        connection.isolation_level = "IMMEDIATE"
        connection.create_function("lower", 1, lambda words: words and words.lower())  # SQLite's own knows no É
        if not file.stat().st_size:  # Only a new file can be told to shrink when jobs are deleted.
            connection.execute("PRAGMA auto_vacuum=FULL")
        for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", f"journal_size_limit={2**25}"):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _postgres(address: str) -> sa.Engine:
    try:
        url = sa.make_url(address)
    except (sa.exc.ArgumentError, ValueError):
        raise CannotStart(text("start.database_url")) from None
    if url.get_backend_name() not in ("postgres", "postgresql"):
        raise CannotStart(text("start.database_url"))
    defaults = {name: value for name, value in _GIVE_UP_SOON.items() if name not in url.query}
    return _engine(url.set(drivername="postgresql+psycopg"), pool_pre_ping=True, connect_args=defaults)
