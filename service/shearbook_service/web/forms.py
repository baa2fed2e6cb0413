"""A form of declared fields: what was typed, the values that it stands for, and what is wrong with it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, Self

from shearbook.beam import fields as beam
from shearbook.beam.fields import Choice, Curve, Number
from shearbook.errors import printable
from shearbook.members.fields import Flag
from shearbook_service.web.admission import TOKEN
from shearbook_service.web.client import ApiError
from shearbook_service.web.numbers import read_number, typed_number


@dataclass(frozen=True)
class Several:
    """A list of numbers, typed with spaces or semicolons between them."""

    each: Number

    @property
    def name(self) -> str:
        return self.each.name

    @property
    def label(self) -> str:
        return self.each.label


Field = beam.Field | Flag | Several
Groups = Mapping[str, Sequence[Field]]
ANSWERS = {"yes": True, "no": False}
WIDTH = Number("", "", "mm", 0, beam.CURVE_WIDTH_MM)
STRESS = Number("", "", "MPa", 0, beam.CURVE_STRESS_MPA)


@dataclass
class Form:
    fields: Mapping[str, Field]
    typed: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)  # by field; under "" if it is of the whole form

    @classmethod
    def of(cls, values: Mapping[str, Any], fields: Mapping[str, Field]) -> Self:
        known = {name: value for name, value in values.items() if name in fields and value is not None}
        return cls(fields, {name: _typed(value, fields[name]) for name, value in known.items()}, known)

    @classmethod
    def read(
        cls, sent: Iterable[tuple[str, Any]], fields: Mapping[str, Field], also: Collection[str] = ()
    ) -> Self:
        """A blank is left out. `also` are the form's other names, which the caller reads."""
        form = cls(fields)
        for name, given in sent:
            if name == TOKEN:
                continue
            text = given.strip() if isinstance(given, str) else ""
            if name in also:
                form.typed[name] = text
            elif name not in fields:
                form.errors[printable(name) or "A parameter with no name"] = _unknown(name, [*fields, *also])
            elif name in form.typed:
                form.errors[name] = "is given twice"
            else:
                form.typed[name] = text
                form._parse(name, text)
        # What is sent comes in no certain order.
        form.errors = {name: form.errors[name] for name in fields if name in form.errors} | form.errors
        return form

    def refuse(self, error: ApiError, within: str = "") -> None:
        """Takes over the API's refusal. `within` is where the body has these fields, such as `beam.`.

        One that no typing can mend, such as that of a role, is raised again.
        """
        if error.status in (401, 403, 404) or error.status >= 500:
            raise error
        for path, message in error.errors.items():
            name = path.removeprefix(within)
            listed = name.rpartition(".")[0]
            self.errors[listed if listed in self.fields else name] = message
        if not error.errors:
            self.errors[""] = error.detail

    def kind_of(self, name: str) -> str:
        return type(self.fields[name]).__name__

    def holds(self, fields: Iterable[Field]) -> int:
        """How many of these are filled in, or wrong."""
        return sum(bool(self.typed.get(one.name)) or one.name in self.errors for one in fields)

    def _parse(self, name: str, text: str) -> None:
        try:
            if text:
                self.values[name] = _value(text, self.fields[name])
        except ValueError as error:
            self.errors[name] = str(error)


@dataclass(frozen=True)
class Layout:
    usual: Groups
    folded: Groups

    @property
    def fields(self) -> dict[str, Field]:
        return {one.name: one for group in (*self.usual.values(), *self.folded.values()) for one in group}


def layout(groups: Groups, usual: Mapping[str, Sequence[str]]) -> Layout:
    """Every field once: the `usual` ones under their titles, and the rest in the groups that declare them."""
    left = {one.name: one for group in groups.values() for one in group}
    first = {title: [left.pop(name) for name in names] for title, names in usual.items()}
    rest = {title: [one for one in group if one.name in left] for title, group in groups.items()}
    return Layout(
        first, {title + ", continued" * (title in first): some for title, some in rest.items() if some}
    )


BEAM_LAYOUT = layout(
    beam.GROUPS,
    {
        "Section": ("name", "b_mm", "h_mm", "cover_mm", "d_mm"),
        "Materials and reinforcement": ("concrete", "steel", "bars", "stirrups"),
        "Factored actions": ("v_ed_kn", "m_ed_knm", "m_max_knm", "n_ed_kn", "t_ed_knm", "a_mm"),
    },
)


def _value(text: str, declared: Field) -> Any:
    match declared:
        case Number():
            return read_number(text, declared)
        case Several():
            # In 8,10 the comma could part two numbers, or the decimals of one.
            items = text.replace(", ", " ").replace(";", " ").split()
            if not items or any("," in item for item in items):
                raise ValueError("must be numbers with spaces between them, and a point for decimals")
            return [read_number(item, declared.each) for item in items]
        case Curve():
            pairs = [pair.split() for pair in text.replace("\n", ";").split(";") if pair.strip()]
            if not pairs or any(len(pair) != 2 for pair in pairs):
                raise ValueError("must be pairs of a width and a stress, such as 0 2.3; 0.1 1.5; 2 0.4")
            return [[read_number(width, WIDTH), read_number(stress, STRESS)] for width, stress in pairs]
        case Flag():
            if text not in ANSWERS:
                raise ValueError("must be yes or no")
            return ANSWERS[text]
        case Choice() if text not in declared.options:
            raise ValueError(f"must be {declared.allowed}")
    return text


def _typed(value: Any, declared: Field) -> str:
    match declared:
        case Number():
            return typed_number(value, declared)
        case Several():
            return " ".join(typed_number(one, declared.each) for one in value)
        case Curve():
            return "; ".join(f"{typed_number(x, WIDTH)} {typed_number(y, STRESS)}" for x, y in value)
        case Flag():
            return "yes" if value else "no"
    return str(value)


def _unknown(name: str, known: Sequence[str]) -> str:
    name = name[: beam.TEXT_LENGTH].lower()
    with_unit = [one for one in known if name and one.rpartition("_")[0] == name]
    nearest = with_unit or get_close_matches(name, known, n=1, cutoff=0.7)
    return "is not a field of this form" + "".join(f"; the nearest is {one}" for one in nearest[:1])
