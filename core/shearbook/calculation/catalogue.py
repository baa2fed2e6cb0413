"""The models that Shearbook knows."""

from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

from shearbook.calculation import other_materials
from shearbook.codes import (
    aci318_08,
    aci318_19,
    afgc2013,
    as3600_2018,
    csa_a23_3,
    ec2_2004,
    ec2_2023,
    mc2010,
    mc2010_frc,
    rilem2003,
)
from shearbook.errors import InputError, printable
from shearbook.models import colajanni2012, kwak2002, lantsoght2023, mari2014, sturm2021
from shearbook.models.evidence import EVIDENCE
from shearbook.models.recommended import blend
from shearbook.sheet.model import Model


def _completed(model: Model) -> Model:
    name = model.info.id
    measured = {"measured": EVIDENCE.models.get(name, []), "by_class": EVIDENCE.classes.get(name, [])}
    ranges = {"tested_range": [*model.info.tested_range, other_materials.RANGE]}
    return replace(model, info=model.info.model_copy(update=measured | ranges))


MODELS: dict[str, Model] = {
    model.info.id: _completed(model)
    for model in (
        blend.MODEL,
        sturm2021.MODEL,
        mari2014.MODEL,
        colajanni2012.MODEL,
        lantsoght2023.MODEL,
        *kwak2002.MODELS,
        ec2_2004.MODEL,
        ec2_2023.MODEL,
        *mc2010.MODELS,
        *mc2010_frc.MODELS,
        aci318_19.MODEL,
        aci318_08.MODEL,
        as3600_2018.MODEL,
        csa_a23_3.MODEL,
        rilem2003.MODEL,
        afgc2013.MODEL,
    )
}
ALL = "all"
DEFAULT = "recommended"


def select_models(names: Iterable[str] | str | None, *, field: str = "models") -> list[Model]:
    """The named models, each once and in the order given. A string may list several, with commas."""
    if names is None:
        names = DEFAULT
    names = [
        name.strip()
        for listed in ([names] if isinstance(names, str) else names)
        for name in listed.split(",")
    ]
    ids = dict.fromkeys(found for name in names for found in _expand(name, field))
    if not ids:
        raise InputError(f"must name at least one of {_choices()}", field=field, code="unknown_model")
    return [MODELS[model_id] for model_id in ids]


def _expand(name: str, field: str) -> list[str]:
    if name == ALL:
        return list(MODELS)
    if name in MODELS:
        return [name]
    name = printable(name)
    hint = "".join(f" (the nearest is {nearest})" for nearest in get_close_matches(name, MODELS, n=1))
    message = f'has no model "{name}"{hint}; choose from {_choices()}'
    raise InputError(message, field=field, code="unknown_model")


def _choices() -> str:
    return ", ".join([*MODELS, ALL])
