"""Add the table of blocks, and allow null for what only the paper's tilings have.

It reads and copies no tile, so it takes as long for a large store as for an empty one.
"""

import re
import sqlite3
from functools import partial

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_BLOCKS = "hypercoord_blocks"
_NULLABLE = {
    "levels": ("black_root_size", "black_root_total"),
    "tiles": ("coordinate", "type", "preferred_son"),
}
_OWNER = "SELECT relowner::regrole::text FROM pg_class WHERE oid = 'tiles'::regclass"
_GRANTS = """
    SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
    FROM pg_class, aclexplode(relacl)
    WHERE oid = 'tiles'::regclass
"""


def _upgrade_sqlite(connection: sa.Connection) -> None:
    """Edit the tables' definitions in place, as SQLite's page on ALTER TABLE says for NOT NULL.

    No row changes, and users' own indexes, triggers and views stay.
    """
    driver = connection.connection.driver_connection
    if driver is not None and hasattr(driver, "setconfig"):
        # Apple's build forbids the edit by default.
        driver.setconfig(getattr(sqlite3, "SQLITE_DBCONFIG_DEFENSIVE"), False)  # noqa: B009
    run = connection.exec_driver_sql
    version = run("PRAGMA schema_version").scalar_one()
    run("PRAGMA writable_schema = ON")
    for table, columns in _NULLABLE.items():
        this = f"type = 'table' AND name = '{table}'"
        definition = run(f"SELECT sql FROM sqlite_master WHERE {this}").scalar_one()
        # A program that has edited the table may have quoted the names.
        constraint = rf"(\b(?:{'|'.join(columns)})[\"`\]]?\s+\w+)\s+NOT\s+NULL"
        definition = re.sub(constraint, r"\1", definition, flags=re.IGNORECASE)
        run(f"UPDATE sqlite_master SET sql = ? WHERE {this}", (definition,))
    run(f"PRAGMA schema_version = {version + 1}")
    run("PRAGMA writable_schema = RESET")


def _upgrade_postgresql(connection: sa.Connection) -> None:
    for table, columns in _NULLABLE.items():
        for column in columns:
            op.alter_column(table, column, nullable=True)
    # Whoever owns, reads or writes the tiles does the same with their blocks. PostgreSQL quotes
    # the roles' names, and the driver must not look for placeholders in them.
    run = partial(connection.exec_driver_sql, execution_options={"no_parameters": True})
    run(f"ALTER TABLE {_BLOCKS} OWNER TO {run(_OWNER).scalar_one()}")
    for privilege, role in run(_GRANTS).all():
        run(f"GRANT {privilege} ON {_BLOCKS} TO {role}")


def upgrade() -> None:
    # Restoring a backup of format 1 over format 2 leaves it behind.
    op.drop_table(_BLOCKS, if_exists=True)
    key = ("grid_id", "answer_version", "encoding", "last_index")
    op.create_table(
        _BLOCKS,
        sa.Column("grid_id", sa.Integer, nullable=False),
        sa.Column("answer_version", sa.Integer, nullable=False),
        sa.Column("encoding", sa.Text, nullable=False),
        sa.Column("last_index", sa.BigInteger, nullable=False),
        sa.Column("first_index", sa.BigInteger, nullable=False),
        sa.Column("checksum", sa.BigInteger, nullable=False),
        sa.Column("lines", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint(*key, name=f"pk_{_BLOCKS}"),
    )
    connection = op.get_bind()
    if connection.dialect.name == "sqlite":
        _upgrade_sqlite(connection)
    else:
        _upgrade_postgresql(connection)
