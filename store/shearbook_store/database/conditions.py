"""Conditions that many queries need."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, Uuid, any_, literal
from sqlalchemy.dialects.postgresql import ARRAY


def among(column: ColumnElement[Any], ids: Iterable[UUID]) -> ColumnElement[bool]:
    """One parameter, however many the ids. `in_` binds one for each, and Postgres takes 65,535."""
    return column == any_(literal(list(ids), ARRAY(Uuid)))
