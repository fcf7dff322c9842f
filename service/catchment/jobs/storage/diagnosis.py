"""What a database's error means for whoever runs the service."""

import sqlite3

from catchment.model.notice import text

_POSTGRES_DAMAGE = ("XX001", "XX002")
_POSTGRES_NO_RIGHT = "42501"


def is_damage(error: BaseException | None) -> bool:
    return (
        _sqlite_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
        or getattr(error, "sqlstate", None) in _POSTGRES_DAMAGE
    )


def why_not_started(error: BaseException | None, folder: object) -> str:
    """The reason with its cure. `folder` is where SQLite has its file."""
    reason = str(error).strip().partition("\n")[0]
    if getattr(error, "sqlstate", None) == _POSTGRES_NO_RIGHT:
        return text("start.database_rights", reason=reason)
    if _sqlite_code(error) in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN):
        return text("cli.data_folder", name=str(folder), reason=reason)
    return text("start.database", reason=reason)


def _sqlite_code(error: BaseException | None) -> int:
    """Without the part that only refines it."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
