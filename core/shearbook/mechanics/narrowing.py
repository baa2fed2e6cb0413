"""A calculation's state for only some of its beams, so that a solver can leave the others out."""

from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from functools import partial
from types import MethodType
from typing import Any, TypeVar, cast

import numpy as np

from shearbook.arrays import Column, Indices
from shearbook.beam.columns import Beams

State = TypeVar("State")


class _Taken(Mapping[str, Column]):
    """A solver reads few of a beam's fields, so each is cut only when it is read."""

    def __init__(self, columns: Mapping[str, Column], rows: Indices) -> None:
        self._columns, self._rows = columns, rows

    def __getitem__(self, name: str) -> Column:
        return narrowed(self._columns[name], self._rows)

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


def narrowed(state: State, rows: Indices) -> State:
    """Every column in it is cut to `rows`: in tuples, dataclasses, and the methods and partials of those.

    A closure stays as it is, so one that holds columns must not be called afterwards.
    """
    return cast(State, _narrowed(state, rows, {}))


def _narrowed(state: Any, rows: Indices, done: dict[int, Any]) -> Any:
    def cut(part: Any) -> Any:
        if id(part) not in done:
            done[id(part)] = _narrowed(part, rows, done)
        return done[id(part)]

    if isinstance(state, np.ndarray):
        # A constant column stays one.
        return state[: len(rows)] if state.strides == (0,) else state.take(rows, mode="clip")
    if isinstance(state, Beams):
        return Beams(len(rows), _Taken(state.columns, rows), state.curves)
    if isinstance(state, tuple):
        return tuple.__new__(type(state), map(cut, state))
    if isinstance(state, MethodType):
        return MethodType(state.__func__, cut(state.__self__))
    if isinstance(state, partial):
        return partial(cut(state.func), *cut(state.args), **{k: cut(v) for k, v in state.keywords.items()})
    if is_dataclass(state):
        twin = object.__new__(cast(Any, type(state)))
        # With its cached properties.
        vars(twin).update({name: cut(part) for name, part in vars(state).items()})
        return twin
    return state
