"""A mix: what its specimens say of it, and the fields that it gives a beam."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import Field

from shearbook.beam.columns import FCM_MINUS_FCK_MPA, STEEL_DENSITY_KG_M3
from shearbook.beam.fields import FIELDS, GROUPS
from shearbook.laboratory import ages, statistics
from shearbook.laboratory.evaluation import KINDS, REPORTED, VERSION
from shearbook.laboratory.kinds.kind import Properties
from shearbook.materials import fibre_classes
from shearbook.materials.estimate import (
    CUBE_OVER_CYLINDER,
    FITTED_RANGE,
    WEAKEST_TESTED_WIRE_MPA,
    Estimate,
    estimate_residual_strengths,
)
from shearbook.result import Frozen, Notice

_FIBRES = (field.name for field in GROUPS["Fibres"])
DECLARED_FIELDS = (
    "name",
    *_FIBRES,
    "fcm_mpa",
    "fck_mpa",
    "fcube_mpa",
    "aggregate_mm",
    "recycled_aggregate_pct",
)
CHARACTERISTIC_FIELDS = {"fcm_mpa": "fck_mpa", **{f"fr{j}_mpa": f"fr{j}k_mpa" for j in range(1, 5)}}
ENOUGH_SPECIMENS = 6


class Specimen(Frozen):
    id: str
    test_id: str = Field(description="The test, which holds the raw file.")
    kind: str
    method: str
    name: str | None
    properties: Properties
    warning_codes: list[str] = Field(default_factory=list, description="The test has their sentences.")
    excluded_because: str | None = None
    age_days: float | None = None
    evaluation_version: int = Field(default=1, description="Of the rules by which its file was read.")


class Source(Frozen):
    specimens: list[str]
    methods: list[str]


class Property(Source, statistics.Statistics):
    pass


class MeanCurve(Source):
    points: list[list[float]]


class Characterisation(Frozen):
    properties: dict[str, Property] = Field(description="Over the specimens that are not excluded.")
    tension_curve: MeanCurve | None = Field(description="The mean of the direct-tension curves.")
    aci318_accepted: bool | None = Field(description="Whether every ASTM C1609 specimen passes.")
    model_code_class: str | None = Field(description="Such as 3c, from the characteristic fR1 and fR3.")
    fibres_may_replace_bars: bool | None
    tensile_law: fibre_classes.TensileLaw | None
    estimate: Estimate | None = Field(
        description="Without bending tests. Beams get it only with `use_estimate`."
    )
    beam_fields: dict[str, Any] = Field(
        description="What a beam that names this mix gets, unless it has its own."
    )
    warnings: list[Notice]


def characterise(
    declared: Mapping[str, Any], specimens: Sequence[Specimen], *, use_estimate: bool = False
) -> Characterisation:
    having: dict[str, list[Specimen]] = defaultdict(list)
    for specimen in specimens:
        for name in specimen.properties if specimen.excluded_because is None else ():
            having[name].append(specimen)
    curves, verdicts = having.pop("tension_curve", []), having.pop("aci318_accepted", [])
    properties = {name: _property(name, found) for name, found in having.items()}
    means = mean_properties([found.properties for found in (*curves, *verdicts)])
    points = means.get("tension_curve")
    curve = MeanCurve(points=points, **_source(curves)) if points else None

    fields = _beam_fields(declared, properties) | ({"tension_curve": points} if points else {})
    warnings = [*_too_few(properties), *_doubts(fields, specimens)]
    is_untested = not properties.keys() & {"fr1_mpa", "fr3_mpa"}
    estimate = _estimate(fields) if is_untested else None
    if use_estimate and is_untested:
        if estimate:
            fields |= {"fr1_mpa": estimate.fr1_mpa, "fr3_mpa": estimate.fr3_mpa, "fr_source": "estimated"}
        warnings.append(_estimate_notice(estimate))

    flk, fr1k, fr3k = (
        properties[name].characteristic if name in properties else None
        for name in ("fl_mpa", "fr1_mpa", "fr3_mpa")
    )
    pair = None if fr1k is None or fr3k is None else (fr1k, fr3k)
    law = None
    if properties.keys() >= {"fr1_mpa", "fr3_mpa"}:
        mean = fibre_classes.linear_law(properties["fr1_mpa"].mean, properties["fr3_mpa"].mean)
        law = fibre_classes.TensileLaw(
            mean=mean, characteristic=fibre_classes.linear_law(*pair) if pair else None
        )
    replaces = fibre_classes.may_replace_bars(flk, *pair) if pair else None
    if replaces is False:
        message = "By Model Code 2010, Eqs. 5.6-2 and 5.6-3, the mix's fibres may not replace reinforcement."
        warnings.append(Notice(code="fibres_may_not_replace_bars", message=message))
    return Characterisation(
        properties=properties,
        tension_curve=curve,
        aci318_accepted=means.get("aci318_accepted"),
        model_code_class=fibre_classes.strength_class(*pair) if pair else None,
        fibres_may_replace_bars=replaces,
        tensile_law=law,
        estimate=estimate,
        beam_fields=fields,
        warnings=warnings,
    )


def mean_properties(measured: Sequence[Properties]) -> dict[str, Any]:
    """The means over specimens, as one flat set. A test is passed only if every specimen passes it."""
    means: dict[str, Any] = {}
    for name in dict.fromkeys(name for properties in measured for name in properties):
        values = [np.array(properties[name]) for properties in measured if name in properties]
        if name == "tension_curve":
            means[name] = statistics.mean_curve(values)
        else:
            means[name] = bool(np.all(values)) if name == "aci318_accepted" else float(np.mean(values))
    return means


def older_evaluations(specimens: Sequence[Specimen]) -> list[Notice]:
    """A stored specimen keeps its values, so the mix says which were read by rules since corrected."""
    tests = dict.fromkeys(
        found.test_id
        for found in specimens
        if found.excluded_because is None
        and found.evaluation_version < VERSION
        and found.kind in KINDS
        and found.method != REPORTED
    )
    message = (
        "Some of the mix's tests were read by earlier rules, which could give a strength without a failure "
        "and passed over the sizes in a file. Exclude their specimens and upload their files again: "
        f"{', '.join(list(tests)[:10])}{' and more' if len(tests) > 10 else ''}."
    )
    return [Notice(code="older_evaluation", message=message)] if tests else []


def _source(specimens: list[Specimen]) -> dict[str, Any]:
    methods = dict.fromkeys(found.method for found in specimens)
    return {"specimens": [found.id for found in specimens], "methods": list(methods)}


def _property(name: str, specimens: list[Specimen]) -> Property:
    values = np.array([found.properties[name] for found in specimens], dtype=float).tolist()
    return Property(**dict(statistics.describe(values)), **_source(specimens))


def _beam_fields(declared: Mapping[str, Any], properties: dict[str, Property]) -> dict[str, Any]:
    """Tested strengths replace declared ones, but a declared fck that is lower stays."""
    fields = {name: value for name, value in declared.items() if name != "name"}
    for name, found in properties.items():
        if name in FIELDS:
            fields[name] = found.mean
        if (lower := CHARACTERISTIC_FIELDS.get(name)) and found.characteristic is not None:
            fields[lower] = min(found.characteristic, declared.get(lower, np.inf))
        elif name == "fcm_mpa" and fields.get("fck_mpa", 0) > found.mean - FCM_MINUS_FCK_MPA:
            fields.pop("fck_mpa", None)
    return fields


def _too_few(properties: dict[str, Property]) -> Iterator[Notice]:
    for least, needed, effect in (
        (1, 3, "they have no characteristic value"),
        (3, ENOUGH_SPECIMENS, "their characteristic values are uncertain"),
    ):
        if names := ", ".join(name for name, found in properties.items() if least <= found.n < needed):
            message = f"These properties of the mix have fewer than {needed} specimens, so {effect}: {names}."
            yield Notice(code="few_specimens", message=message)


def _doubts(fields: Mapping[str, Any], specimens: Sequence[Specimen]) -> Iterator[Notice]:
    counted = [specimen for specimen in specimens if specimen.excluded_because is None]
    yield from ages.pooling_warnings((specimen.age_days, specimen.properties) for specimen in counted)
    yield from older_evaluations(specimens)
    if codes := sorted({code for specimen in counted for code in specimen.warning_codes}):
        yield Notice(
            code="specimen_warnings", message=f"The mix's tests have these warnings: {', '.join(codes)}."
        )
    if fields.get("fcm_mpa", fields.get("fck_mpa", 0)) > fields.get("fcube_mpa", np.inf):
        message = (
            "The mix's cube strength is below its cylinder strength, which is the one that the models use."
        )
        yield Notice(code="cube_below_cylinder", message=message)


def _estimate(fields: Mapping[str, Any]) -> Estimate | None:
    vf_pct = fields.get("vf_pct", 100 * fields.get("fibre_dosage_kg_m3", np.nan) / STEEL_DENSITY_KG_M3)
    fcm = fields.get("fcm_mpa", fields.get("fck_mpa", np.nan) + FCM_MINUS_FCK_MPA)
    aspect_ratio = fields.get("fibre_length_mm", np.nan) / fields.get("fibre_diameter_mm", np.nan)
    if fields.get("fibre_shape") != "hooked":
        return None
    return estimate_residual_strengths(
        vf_pct,
        aspect_ratio,
        fields.get("fcube_mpa", CUBE_OVER_CYLINDER * fcm),
        fields.get("fibre_strength_mpa", WEAKEST_TESTED_WIRE_MPA),
    )


def _estimate_notice(estimate: Estimate | None) -> Notice:
    if estimate is None:
        ranges = ", ".join(f"{name} from {low:g} to {high:g}" for name, (low, high) in FITTED_RANGE.items())
        message = f"The mix has no estimate of fR1 and fR3, which needs hooked fibres, {ranges}."
        return Notice(code="no_estimate", message=message)
    return Notice(
        code="estimated_residual_strength",
        message="The mix's fr1_mpa and fr3_mpa are an estimate from its dosage, not test results. "
        f"Tested means scatter about it by {estimate.fr3_cov:.0%}.",
    )
