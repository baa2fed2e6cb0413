"""How an import reads its files. The page's address holds that, under the API's own names."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from shearbook.beam.notation.spelling import RIVALS
from shearbook.tables.chosen import IGNORE
from shearbook_service.web.columns import as_heading
from shearbook_service.web.visit import Visit

OF_THE_IMPORT = ("kind", "models", "mix_id", "mapping_id", "archive_missing", "reason")
OF_ANY_TABLE = ("sheet", "decimal", "fc", "axial", "notation", "column")
OF_MEMBERS = ("forces_sheet", "forces_units", "moments", "combinations", "set", "forces_column")
LISTS = ("column", "forces_column", "set")
SHEET_OF = {"column": "sheet", "forces_column": "forces_sheet"}
# The fields that a schedule most often lacks. Any other is typed as name=value.
OFTEN_SET = ("length_mm", "cover_mm", "concrete", "steel", "top", "bottom", "stirrups")


@dataclass(frozen=True)
class Choices:
    query: dict[str, Any]

    @classmethod
    def of(cls, given: Iterable[tuple[str, str]]) -> Self:
        """In one order and spelling, so that a form that is sent back unchanged gives the same."""
        query: dict[str, Any] = {}
        for name, value in given:
            if name in (*OF_THE_IMPORT, *OF_ANY_TABLE, *OF_MEMBERS) and value:
                query[name] = sorted([*query.get(name, []), value]) if name in LISTS else value
        return cls(query)

    def after(self, visit: Visit) -> Self:
        """As the form has changed them. Letters mean other columns in another sheet or kind of table."""
        names = [name for name in (*OF_THE_IMPORT, *OF_ANY_TABLE, *OF_MEMBERS) if name not in LISTS]
        given = {name: visit.text(name) for name in names}
        given["notation"] = ",".join(filter(None, (visit.text(f"notation.{n}") for n in range(len(RIVALS)))))
        pairs = list(given.items())
        pairs += [("set", f"{name}={value}") for name in OFTEN_SET if (value := visit.text(f"set.{name}"))]
        pairs += [("set", one.strip()) for one in visit.text("set").splitlines()]
        if given["kind"] == visit.text("kind.was"):
            for option, sheet in SHEET_OF.items():
                if given[sheet] == self.query.get(sheet, ""):
                    pairs += [(option, one) for one in self._columns(visit, option)]
        return self.of(pair for pair in pairs if given["kind"] == "members" or pair[0] not in OF_MEMBERS)

    def _columns(self, visit: Visit, option: str) -> list[str]:
        chosen = self.by_letter(option)
        for name in visit.form:
            if found := re.fullmatch(rf"{option}\.([A-Z]+)\.was", name):
                letter, was = found[1], visit.text(name).partition("|")
                field, unit = (visit.text(f"{option}.{letter}.{part}") for part in ("field", "unit"))
                if (field, unit) != was[::2]:
                    # A unit that was not touched is the file's own, unless it had been chosen before.
                    is_chosen = unit != was[2] or "(" in chosen.get(letter, "")
                    chosen[letter] = as_heading(field, unit if is_chosen else "") if field else ""
        return [f"{letter}:{text}" for letter, text in chosen.items() if text]

    def by_letter(self, option: str) -> dict[str, str]:
        return dict(one.rpartition(":")[::2] for one in self.query.get(option, []))

    def is_ignored(self, option: str, letter: str) -> bool:
        return self.by_letter(option).get(letter) == IGNORE

    def get(self, name: str) -> str:
        return str(self.query.get(name, ""))

    def notation(self, group: int) -> str:
        return next((word for word in self.get("notation").split(",") if word in RIVALS[group]), "")

    def set_for(self, field: str) -> str:
        return str(dict(one.partition("=")[::2] for one in self.query.get("set", [])).get(field, ""))

    @property
    def others_set(self) -> str:
        return "\n".join(one for one in self.query.get("set", []) if one.partition("=")[0] not in OFTEN_SET)

    @property
    def of_reading(self) -> dict[str, Any]:
        return {name: value for name, value in self.query.items() if name not in OF_THE_IMPORT}

    def as_mapping(self, outline: Mapping[str, Any]) -> dict[str, Any]:
        """Columns go by their headings where those are clear, so that they may move in later files."""
        mapping = self.of_reading
        mapping |= {name: [mapping[name]] for name in ("notation", "combinations") if name in mapping}
        for option, table in (("column", outline["table"]), ("forces_column", outline["forces"])):
            if option in mapping and table:
                counts = Counter(one["heading"].strip() for one in table["columns"])
                titles = {
                    one["letter"]: title
                    for one in table["columns"]
                    if counts[title := one["heading"].strip()] == 1 and not re.fullmatch("[A-Z]{0,2}", title)
                }
                chosen = self.by_letter(option).items()
                mapping[option] = [f"{titles.get(letter, letter)}:{text}" for letter, text in chosen]
        return mapping
