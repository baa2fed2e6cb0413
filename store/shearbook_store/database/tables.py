"""The tables. Triggers make all but those in WORKING append-only."""

from sqlalchemy import (
    ARRAY,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    Uuid,
    func,
    literal_column,
    text,
)
from sqlalchemy.dialects.postgresql import JSONB

metadata = MetaData()
WORKING = (
    "sign_ins",
    "jobs",
    "job_chunks",
    "job_files",
    "requests",
    "indexed_projects",
    "standings",
    "latest_results",
    "webhooks",
    "webhook_deliveries",
    "webhook_cursors",
)
# A restored sign-in could be one that has since ended.
NOT_BACKED_UP = ("sign_ins",)

organisations = Table(
    "organisations",
    metadata,
    Column("id", Uuid, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
)

users = Table(
    "users",
    metadata,
    Column("id", Uuid, primary_key=True),
    Column("organisation_id", ForeignKey("organisations.id"), nullable=False),
    Column("name", Text, nullable=False),
    Column("identity", Text, nullable=False),
    UniqueConstraint("organisation_id", "identity"),
)

api_keys = Table(
    "api_keys",
    metadata,
    Column("id", Uuid, primary_key=True),
    Column("user_id", ForeignKey("users.id"), nullable=False),
    Column("sha256", Text, nullable=False, unique=True),
    Column("serial", BigInteger, Identity(), nullable=False),
    Column("role", Text, nullable=False),
    Column("expires_at", DateTime(timezone=True)),
    Column("created_at", DateTime(timezone=True), nullable=False),
    Column("project_ids", ARRAY(Uuid)),  # null for all of the organisation's
)

key_revocations = Table(
    "key_revocations",
    metadata,
    Column("key_id", ForeignKey("api_keys.id"), primary_key=True),
    Column("created_at", DateTime(timezone=True), nullable=False),
)

# A browser's cookie, or a one-time link that gives one.
sign_ins = Table(
    "sign_ins",
    metadata,
    Column("sha256", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("key_id", ForeignKey("api_keys.id"), nullable=False),
    Column("expires_at", DateTime(timezone=True), nullable=False),
)

# A project is its own project and has no parent.
records = Table(
    "records",
    metadata,
    Column("id", Uuid, primary_key=True),
    Column("serial", BigInteger, Identity(), nullable=False),
    Column("kind", Text, nullable=False),
    Column("organisation_id", ForeignKey("organisations.id"), nullable=False),
    Column("project_id", ForeignKey("records.id"), nullable=False),
    Column("parent_id", ForeignKey("records.id")),
    Index("records_by_parent", "parent_id", "kind", "serial"),
    Index("records_by_project", "project_id", "serial"),
    Index("records_by_kind", "project_id", "kind"),
    Index("projects_by_organisation", "organisation_id", postgresql_where=text("parent_id IS NULL")),
)

revisions = Table(
    "revisions",
    metadata,
    Column("record_id", ForeignKey("records.id"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("content", Text, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("reason", Text),
    Column("author_id", ForeignKey("users.id"), nullable=False),
    Column("created_at", DateTime(timezone=True), nullable=False),
)
# Few revisions are rejections. A user's quotes are escaped, so no comment can look like one.
IS_REJECTION = revisions.c.content.like(literal_column("""'{"c%"decision":"rejected"%'"""))
Index("rejections", revisions.c.record_id, postgresql_where=IS_REJECTION)

# The key is deferred so that a large upload can be written before its project's chain is locked.
attachments = Table(
    "attachments",
    metadata,
    Column("record_id", ForeignKey("records.id", deferrable=True, initially="DEFERRED"), primary_key=True),
    Column("role", Text, primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("content", LargeBinary, nullable=False),
    Column("sha256", Text, nullable=False),
)

# A chain's id is that of its project, or of the organisation for events about keys.
audit_events = Table(
    "audit_events",
    metadata,
    Column("chain_id", Uuid, primary_key=True),
    Column("sequence", BigInteger, primary_key=True),
    Column("content", Text, nullable=False),
    Column("sha256", Text, nullable=False),
)
# "subject_id" is an event's last key in canonical order, so its text ends with that id.
EVENT_ENDING = func.right(audit_events.c.content, literal_column("38"))
Index("events_by_subject", audit_events.c.chain_id, EVENT_ENDING)

# An approval's seal signs the approval's own event, so it cannot be inside the chain.
seals = Table(
    "seals",
    metadata,
    Column("record_id", ForeignKey("records.id"), primary_key=True),
    Column("content", Text, nullable=False),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", ForeignKey("records.id"), primary_key=True),
    Column("state", Text, nullable=False),
    Column("chunks", Integer, nullable=False),
    Column("rows_total", BigInteger, nullable=False),
    Column("rows_done", BigInteger, nullable=False),
    Column("rows_invalid", BigInteger, nullable=False),
    Column("error", Text),
    Column("woken_at", DateTime(timezone=True), nullable=False),
    Column("finished_at", DateTime(timezone=True)),
    Index("unfinished_jobs", "woken_at", postgresql_where=text("finished_at IS NULL")),
)

job_chunks = Table(
    "job_chunks",
    metadata,
    Column("job_id", ForeignKey("jobs.id"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("waits", Boolean, nullable=False),
    Column("done", Boolean, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("leased_until", DateTime(timezone=True)),
    Column("last_error", Text),
)

# Exports and reports, which can be made again and so are not kept for ever.
job_files = Table(
    "job_files",
    metadata,
    Column("id", Uuid, primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("content", LargeBinary, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("created_at", DateTime(timezone=True), nullable=False),
)

# Requests with an Idempotency-Key, and their answers.
requests = Table(
    "requests",
    metadata,
    Column("api_key_id", Uuid, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("sha256", Text, nullable=False),
    Column("attempt", Uuid, nullable=False),
    Column("seen_at", DateTime(timezone=True), nullable=False),
    Column("subject_id", Uuid),
    Column("answer", LargeBinary),
    Index("requests_by_age", "seen_at"),
)

# The index of how projects stand. It holds nothing that the records do not, and may be emptied at any time.
indexed_projects = Table(
    "indexed_projects",
    metadata,
    Column("project_id", Uuid, primary_key=True),
    Column("sequence", BigInteger, nullable=False),
    Column("rules", Text, nullable=False),
)

standings = Table(
    "standings",
    metadata,
    Column("subject_id", Uuid, primary_key=True),
    Column("project_id", Uuid, nullable=False),
    Column("serial", BigInteger, nullable=False),
    Column("fingerprint", Text, nullable=False),
    Column("state", Text, nullable=False),
    Column("approval", Text),
    Column("name", Text, nullable=False),
    Column("rank", Integer, nullable=False),
    Column("utilisation", Double),
    Index("standings_by_project", "project_id"),
)

latest_results = Table(
    "latest_results",
    metadata,
    Column("project_id", Uuid, primary_key=True),
    Column("place", BigInteger, primary_key=True),
    Column("subject_id", Uuid, nullable=False),
    Column("name", Text, nullable=False),
    Column("model", Text, nullable=False),
    Column("verdict", Text),
    Column("out_of_date", Boolean, nullable=False),
    Column("approval", Text),
    Index("latest_results_by_subject", "subject_id"),
)

webhooks = Table(
    "webhooks",
    metadata,
    Column("id", Uuid, primary_key=True),
    Column("serial", BigInteger, Identity(), nullable=False),
    Column("key_id", ForeignKey("api_keys.id"), nullable=False),
    Column("url", Text, nullable=False),
    Column("events", ARRAY(Text), nullable=False),
    Column("secret", Text, nullable=False),  # workers sign with it, and share nothing but the database
    Column("paused_because", Text),
    Column("busy_until", DateTime(timezone=True), nullable=False),  # with an attempt, or resting after one
    Column("created_at", DateTime(timezone=True), nullable=False),
)

webhook_deliveries = Table(
    "webhook_deliveries",
    metadata,
    Column("webhook_id", ForeignKey("webhooks.id", ondelete="CASCADE"), primary_key=True),
    Column("id", Text, primary_key=True),
    Column("serial", BigInteger, Identity(), nullable=False),
    Column("type", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("state", Text, nullable=False),
    Column("attempts", JSONB, nullable=False),
    Column("due_at", DateTime(timezone=True), nullable=False),
    Column("created_at", DateTime(timezone=True), nullable=False),
    Index("deliveries_in_order", "webhook_id", "serial"),
    Index("pending_deliveries", "webhook_id", "due_at", postgresql_where=text("state = 'pending'")),
)

# The last event that webhooks have been told of, and the models' versions that they were told by.
webhook_cursors = Table(
    "webhook_cursors",
    metadata,
    Column("project_id", Uuid, primary_key=True),
    Column("sequence", BigInteger, nullable=False),
    Column("versions", JSONB, nullable=False),
)
