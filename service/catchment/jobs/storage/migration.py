"""Bringing a store of an earlier format up to date. A format only ever adds to the one before it.

It may add tables, indexes and columns. Stored rows need a value for a new column, so that is nullable or has a
`server_default`, and is no key.
"""

import sqlalchemy as sa
from sqlalchemy.schema import CreateColumn


def add_missing(connection: sa.Connection, tables: sa.MetaData) -> None:
    """Within the caller's transaction, so that a store is migrated whole or not at all."""
    tables.create_all(connection)
    for table in tables.sorted_tables:
        present = {column["name"] for column in sa.inspect(connection).get_columns(table.name)}
        for column in table.columns:
            if column.name not in present:
                definition = CreateColumn(column).compile(dialect=connection.dialect)
                connection.exec_driver_sql(f"ALTER TABLE {table.name} ADD COLUMN {definition}")
        for index in table.indexes:
            index.create(connection, checkfirst=True)
