"""An index of how each beam and member stands. It fills itself from the records when it is first read."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_index("records_by_kind", "records", ["project_id", "kind"])
    op.create_index("events_by_subject", "audit_events", ["chain_id", sa.text('"right"(content, 38)')])
    is_rejection = sa.column("content").like(sa.literal_column("""'{"c%"decision":"rejected"%'"""))
    op.create_index("rejections", "revisions", ["record_id"], postgresql_where=is_rejection)
    _create_standings()


def _create_standings() -> None:
    op.create_table(
        "indexed_projects",
        sa.Column("project_id", sa.Uuid, primary_key=True),
        sa.Column("sequence", sa.BigInteger, nullable=False),
        sa.Column("rules", sa.Text, nullable=False),
    )
    op.create_table(
        "standings",
        sa.Column("subject_id", sa.Uuid, primary_key=True),
        sa.Column("project_id", sa.Uuid, nullable=False),
        sa.Column("serial", sa.BigInteger, nullable=False),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("approval", sa.Text),
        sa.Index("standings_by_project", "project_id"),
    )
    op.create_table(
        "latest_results",
        sa.Column("project_id", sa.Uuid, primary_key=True),
        sa.Column("place", sa.BigInteger, primary_key=True),
        sa.Column("subject_id", sa.Uuid, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("model", sa.Text, nullable=False),
        sa.Column("verdict", sa.Text),
        sa.Column("out_of_date", sa.Boolean, nullable=False),
        sa.Column("approval", sa.Text),
        sa.Index("latest_results_by_subject", "subject_id"),
    )
