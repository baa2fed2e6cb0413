"""The form of an optimisation. A field's name is its path in the API's body."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from shearbook.beam.fields import CHOICES, NUMBERS, Choice, Number
from shearbook.design.zones.brief import Zoning
from shearbook.errors import printable
from shearbook.members.fields import Flag
from shearbook.optimisation.rates import BASE_STRENGTH_MPA, EXAMPLE_CARBON, EXAMPLE_PRICES
from shearbook.optimisation.request import FIBRE_TYPE, Search, StirrupCatalogue, ValueRange, listed
from shearbook_service.web.forms import Field, Form, Layout, Several

Json = Mapping[str, Any]
# The rest of the form: ticked boxes, and names one to a line.
OTHERS = ("models", "mixes", "only", "without")
RATES = {
    "concrete_per_m3": (f"Concrete of fck {BASE_STRENGTH_MPA} MPa", "m³"),
    "concrete_per_m3_per_mpa": ("Each MPa above that", "m³"),
    "fibres_per_kg": ("Fibres", "kg"),
    "bars_per_kg": ("Bars", "kg"),
    "stirrups_per_kg": ("Stirrups", "kg"),
    "fixing_per_stirrup": ("Fixing", "stirrup"),
    "formwork_per_m2": ("Formwork", "m²"),
    "tendons_per_kg": ("Tendons", "kg"),
}
GREATEST_RATE = 1e9


def _several(name: str, label: str, like: str) -> Several:
    return Several(replace(NUMBERS[like], name=name, label=label, default=None))


def _of_fibre(name: str) -> Field:
    """With no default, since a blank may stand for the beams' own fibre."""
    return replace((NUMBERS | CHOICES)[name], name=f"fibre.{name}", default=None)


_ZONING = Zoning()
LAYOUT = Layout(
    usual={
        "Fibres and strengths to try": [
            _several("dosages_kg_m3", "Dosages; 0 is plain concrete", "fibre_dosage_kg_m3"),
            _several("fck_mpa", "Strengths fck, for the dosages", "fck_mpa"),
            *map(_of_fibre, FIBRE_TYPE),
        ],
        "Stirrups to try": [
            _several("stirrups.diameters_mm", "Diameters", "stirrup_diameter_mm"),
            _several("stirrups.legs", "Legs", "stirrup_legs"),
            Flag("stirrups.allow_none", "Also try no stirrups"),
            _several("stirrups.spacings_mm", "Spacings", "stirrup_spacing_mm"),
        ],
    },
    folded={
        "Zones along a member": [
            Number("zones.max_zones", "Most zones", "", 1, 15, _ZONING.max_zones),
            Number("zones.min_zone_mm", "Shortest zone", "mm", 0, 200_000, _ZONING.min_zone_mm),
            Number("zones.zone_step_mm", "Zones end at multiples of", "mm", 25, 10_000, _ZONING.zone_step_mm),
            Flag("zones.one_size", "One size in a member (else yes)"),
        ],
        "Sections to try, for beams only": [
            _several("b_mm", "Widths", "b_mm"),
            _several("h_mm", "Depths", "h_mm"),
            _several("bars.diameters_mm", "Diameters of the bars", "bar_diameter_mm"),
            _several("bars.counts", "Bars in the layer", "bars_per_layer"),
            Flag("ductile", "Bending must fail before shear (else no)"),
        ],
        "Limit on fibres": [
            Number("max_dosage_kg_m3", "Most that can be mixed", "kg/m³", 10, 470, Search().max_dosage_kg_m3)
        ],
    },
)
FIRST = {"objective": "cost", "stirrups": StirrupCatalogue(diameters_mm=[8, 10, 12]).model_dump()}


def fields_for(mixes: Sequence[Json]) -> dict[str, Field]:
    """An example is only ever a field's default, so that the answer still names those that it used."""
    rates = [
        Number(f"{group}.{name}", f"{label}, {said}", f"{unit}per {per}", 0, GREATEST_RATE, getattr(of, name))
        for group, said, unit, of in (
            ("prices", "price", "", EXAMPLE_PRICES),
            ("carbon", "carbon", "kg CO₂e ", EXAMPLE_CARBON),
        )
        for name, (label, per) in RATES.items()
    ]
    of_mixes = [
        Number(f"mix.{mix['id']}.{name}", f"{mix['mix']['name']}, {said}", unit, 0, GREATEST_RATE)
        for mix in mixes
        for name, said, unit in (
            ("cost_per_m3", "price", "per m³"),
            ("carbon_per_m3", "carbon", "kg CO₂e per m³"),
        )
    ]
    more: list[Field] = [Choice("objective", "Find the least", ("cost", "carbon")), *rates, *of_mixes]
    return LAYOUT.fields | {one.name: one for one in more}


def filled_from(search: Json, fields: Mapping[str, Field]) -> Form:
    """The form that would ask for this search again."""
    values = dict(_flat(search))
    for option in search.get("mixes", ()):
        values |= {f"mix.{option['mix_id']}.{name}": value for name, value in option.items()}
    unsaid = dict(_flat(Search(zones=_ZONING).model_dump(exclude={"objective", "stirrups"})))
    return Form.of({name: value for name, value in values.items() if value != unsaid.get(name)}, fields)


def search_of(form: Form, models: Sequence[str], mix_ids: Sequence[str]) -> dict[str, Any]:
    body: dict[str, Any] = {}
    for path, value in form.values.items():
        *outer, name = path.split(".")
        holder = body
        for key in outer:
            holder = holder.setdefault(key, {})
        holder[name] = value
    rates = body.pop("mix", {})
    for mix_id in rates.keys() - set(mix_ids):
        form.errors[f"mix.{mix_id}.{next(iter(rates[mix_id]))}"] = "is given, but the mix is not ticked"
    if not models:
        form.errors["models"] = "must have at least one ticked"
    return body | {
        "models": list(models),
        "mixes": [{"mix_id": one, **rates.get(one, {})} for one in mix_ids],
    }


def pour_of(form: Form, names: Mapping[str, Mapping[str, str]]) -> dict[str, list[str]]:
    """`names` are those of the beams and of the members, by kind and id. Every line must match one."""
    every = {one: name for some in names.values() for one, name in some.items()}
    only, without = (_matching(form, box, every) for box in ("only", "without"))
    chosen = (only if form.typed.get("only") else set(every)) - without
    if not chosen and not form.errors:
        form.errors["without"] = "leaves no beam or member"
    pour = {f"{kind}_ids": [one for one in some if one in chosen] for kind, some in names.items()}
    return {field: ids for field, ids in pour.items() if ids}


def lines_for(pour: set[str], names: Mapping[str, str]) -> dict[str, str]:
    """The shorter of the two ways to type this pour. A name that two share is replaced by the id."""
    inside = [one for one in names if one in pour]
    outside = [one for one in names if one not in pour]
    box, ids = ("only", inside) if 0 < len(inside) < len(outside) else ("without", outside)
    uses = Counter(names.values())
    is_clear = {
        name: count == 1 and name.isprintable() and name == name.strip() for name, count in uses.items()
    }
    return {box: "\n".join(names[one] if is_clear[names[one]] else one for one in ids)}


def _matching(form: Form, box: str, names: Mapping[str, str]) -> set[str]:
    known: dict[str, set[str]] = defaultdict(set)
    for one, name in names.items():
        known[name].add(one)
        known[one].add(one)
    found: set[str] = set()
    for line in filter(None, map(str.strip, form.typed.get(box, "").splitlines())):
        some = known.get(line, set())
        if not some and line.endswith("*"):
            some = {one for one, name in names.items() if name.startswith(line[:-1])}
        if not some:
            form.errors[box] = f'has "{printable(line)}", which names no beam or member of this project'
            break
        found |= some
    return found


def _flat(given: Json, within: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in given.items():
        if isinstance(value, dict) and "step" in value:
            yield within + name, listed(ValueRange(**value))
        elif isinstance(value, dict):
            yield from _flat(value, f"{within}{name}.")
        else:
            yield within + name, value
