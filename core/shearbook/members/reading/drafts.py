"""A member while it is being read, and the entry that it becomes."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic import Field

from shearbook.members.reading.cells import found
from shearbook.members.schedule import Entry
from shearbook.result import Notice
from shearbook.tables.table import Heading, describe


class Key(NamedTuple):
    """What a table calls a member. A part that it does not give is empty."""

    name: str = ""
    storey: str = ""
    unique_name: str = ""

    @property
    def in_full(self) -> str:
        return f"{self.storey}/{self.name}" if self.storey and self.name else self.name or self.unique_name


class Cell(NamedTuple):
    heading: Heading
    text: str
    number: float  # in the field's unit; UNREADABLE or NaN if it is none


class TableEntry(Entry):
    """With the cells that are no fields of a member, but that a schedule needs to find its forces again."""

    beside: dict[str, Any] = Field(default_factory=dict)


@dataclass
class Draft:
    row: int | None
    key: Key = field(default_factory=Key)
    is_label: bool = False  # its name is said to be an analysis program's label
    fields: dict[str, Any] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    forces: dict[str, Any] = field(default_factory=dict)  # in its own row
    implied: dict[str, Any] = field(default_factory=dict)  # by a section's name, and so weaker than a cell
    unused: list[Cell] = field(default_factory=list)  # in the columns that are not read
    faults: list[Notice] = field(default_factory=list)
    doubts: list[Notice] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    assumptions: list[Notice] = field(default_factory=list)

    def give(self, name: str, value: object, cell: Cell) -> None:
        if self.fields.setdefault(name, value) != value:
            message = f"{name} differs from that in column {self.columns[name]}"
            self.refuse(cell, message, "conflicting_values")
        self.columns.setdefault(name, describe(cell.heading))

    def refuse(self, cell: Cell, message: str, code: str = "invalid_value") -> None:
        where = f"Row {self.row}, column {describe(cell.heading)}"
        self.faults.append(Notice(code=code, message=f"{where}: {message}.{found(cell.text)}"))

    def assume(self, code: str, message: str) -> None:
        if (notice := Notice(code=code, message=message)) not in self.assumptions:
            self.assumptions.append(notice)

    def entry(self) -> TableEntry:
        keys = {name: part for name, part in self.key._asdict().items() if part and name != "name"}
        return TableEntry(
            fields=self.fields,
            row=self.row,
            columns=self.columns,
            faults=tuple(dict.fromkeys(self.faults)),
            doubts=tuple(self.doubts),
            warnings=tuple(self.warnings),
            assumptions=tuple(self.assumptions),
            beside=keys | self.forces,
        )
