"""Hashes of what a result rests on, so that its standing follows content and not revision numbers."""

from collections.abc import Mapping
from typing import Any

from shearbook import Settings
from shearbook.beam.fields import GROUPS
from shearbook.beam.mix_supply import Supply
from shearbook.calculation.catalogue import MODELS
from shearbook_store.hashing import canonical, sha256
from shearbook_store.records import readings
from shearbook_store.records.revision import Revision

# They describe a beam, and no verdict rests on them.
LABELS = {field.name for group in ("Identity", "Test") for field in GROUPS[group]}
FIGURES = ("mean_kn", "characteristic_kn", "design_kn", "demand_kn", "utilisation")


def of_subject(subject: Revision) -> str:
    """All that a user gives of a beam or a member, and what its file left in doubt."""
    doubts = sorted({doubt.code for doubt in readings.of(subject).doubts})
    return _digest({**_own(subject), "mix_id": subject.content["mix_id"], "doubts": doubts})


def of_mix(supply: Supply | None) -> str:
    """All that a mix gives its beams."""
    return _digest(supply.model_dump(include={"fields", "warnings"}) if supply else {})


def of_design(subject: Revision, supply: Supply | None) -> str:
    """The same for one beam under two names, or on two copies of a mix."""
    return _digest(design(subject, supply))


def of_calculation(design_sha256: str, settings: Settings, model: str) -> str:
    """Without the model's version, so that a new release clears no rejection."""
    return _digest({"design": design_sha256, "settings": settings_read(settings, model), "model": model})


def of_outcome(result: Mapping[str, Any]) -> str:
    """What a stored result came to, without names, labels or positions, or checks that carry no load."""
    checks = {
        one["id"]: [one["state"], _rounded(one["demand"]), _rounded(one["limit"])]
        for one in result.get("checks", [])
        if one["utilisation"] or one["state"] == "fail"
    }
    figures = {name: _rounded(result.get(name)) for name in FIGURES}
    return _digest({**figures, "model": result["model"], "verdict": result.get("verdict"), "checks": checks})


def settings_read(settings: Settings, model: str) -> dict[str, Any]:
    given = settings.model_dump(exclude_defaults=True)
    return {name: one for name, one in given.items() if _reads(model, name)}


def design(subject: Revision, supply: Supply | None) -> dict[str, Any]:
    fields = {**(supply.fields if supply else {}), **_own(subject)}
    return {name: value for name, value in fields.items() if name not in LABELS}


def _own(subject: Revision) -> dict[str, Any]:
    forces = (subject.content.get("forces") or {}).get("sha256")
    own: dict[str, Any] = _plain({**subject.content[subject.kind], "forces": forces})
    return own


def _reads(model: str, setting: str) -> bool:
    """A change to another code's settings does not answer a rejection."""
    if MODELS[model].info.kind == "code":
        return model.startswith(setting) or setting == "fibre_characteristic_ratio"
    return setting in ("gamma_r", "calibration", "fibre_characteristic_ratio", "ec2_2004", model)


def _rounded(value: float | None) -> float | None:
    """Another unit, or another order of the rows, may move the last digits."""
    return None if value is None else float(f"{value:.9g}")


def _digest(content: Mapping[str, Any]) -> str:
    return sha256(canonical(_plain(content)))


def _plain(value: Any) -> Any:
    """300 is 300.0, and a null is not given, however they arrived."""
    if isinstance(value, str | float):
        return value if isinstance(value, str) else value + 0.0
    if isinstance(value, Mapping):
        return {name: _plain(one) for name, one in value.items() if one is not None}
    if isinstance(value, list | tuple):
        return [_plain(one) for one in value]
    return value + 0.0 if isinstance(value, int | float) and not isinstance(value, bool) else value
