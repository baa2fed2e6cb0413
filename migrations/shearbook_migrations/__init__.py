"""The database's schema, as Alembic migrations."""

from alembic import command
from alembic.config import Config
from sqlalchemy import Connection, Engine, func, select

# Any number will do, so long as every instance uses the same one.
MIGRATION_LOCK = 0x5348454152


def upgrade(engine: Engine) -> None:
    """Bring the database up to date in one transaction. Instances that start together take turns."""
    with engine.begin() as connection:
        upgrade_on(connection, "head")


def upgrade_on(connection: Connection, revision: str) -> None:
    config = Config()
    config.set_main_option("script_location", f"{__name__}:")
    connection.execute(select(func.pg_advisory_xact_lock(MIGRATION_LOCK)))
    config.attributes["connection"] = connection
    command.upgrade(config, revision)
