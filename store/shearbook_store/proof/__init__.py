"""Proof that a project's records have not changed. Only `stored` and `export` need the database."""
