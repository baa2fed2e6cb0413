"""A key may be limited to some projects. Null, as every earlier key has, is the whole organisation."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("api_keys", sa.Column("project_ids", sa.ARRAY(sa.Uuid)))
