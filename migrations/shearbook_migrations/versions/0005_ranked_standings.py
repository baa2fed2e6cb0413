"""What the index needs to list the worst first. It fills itself again when it is next read."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.execute("TRUNCATE indexed_projects, standings, latest_results")
    op.add_column("standings", sa.Column("name", sa.Text, nullable=False))
    op.add_column("standings", sa.Column("rank", sa.Integer, nullable=False))
    op.add_column("standings", sa.Column("utilisation", sa.Double))
