"""Many beams' traced results in one run of each model. They are those that each beam gets alone."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from shearbook.beam.columns import Beams
from shearbook.beam.fields import CHOICES
from shearbook.beam.mix_supply import Supply
from shearbook.beam.notation.derivation import Derivation
from shearbook.beam.notes import Kind, Note
from shearbook.beam.record import derived, to_columns
from shearbook.beam.screening import screen
from shearbook.calculation.running import NOT_APPLICABLE, calculate
from shearbook.settings import Settings
from shearbook.sheet.model import Model

Record = Mapping[str, Any]
Dumped = dict[str, Any]
BY_SIGN = ("v_ed_kn", "m_ed_knm", "a_mm")  # nothing is derived from their size


def check_together(
    records: Sequence[Record],
    models: Sequence[Model],
    settings: Settings,
    supply: Supply | None = None,
    added: Sequence[Sequence[Note]] = (),
) -> list[list[Dumped] | None]:
    """Each beam's results, as they are dumped.

    None for a beam that must be checked alone: one that is wrong, or has a curve, or has a torque,
    for which the Model Code would list steps because another beam needs them.

    `added` has further notes for each beam, or is empty.
    """
    found = _derived(records, supply)
    alike: dict[frozenset[tuple[str, float]], list[int]] = defaultdict(list)
    for place, one in enumerate(found):
        one.notes = [*one.notes, *(added[place] if added else ())]
        if not (one.faults or one.beams.curves or records[place].get("t_ed_knm")):
            alike[_shape_of(one.beams)].append(place)
    results: list[list[Dumped] | None] = [None] * len(records)
    for shape, places in alike.items():
        columns = {
            name: np.concatenate([found[one].beams.given(name) for one in places]) for name, _ in shape
        }
        beams, faults = screen(Beams(len(places), columns))
        invalid = np.any([np.zeros(beams.size, dtype=bool), *(fault.rows for fault in faults)], axis=0)
        own = _notes([found[place] for place in places])
        runs = [
            calculate(model, beams, settings, invalid=invalid, notes=own, traced=True) for model in models
        ]
        steps = [run.sheet.steps_of_all(run.status < NOT_APPLICABLE) for run in runs]
        for index in np.flatnonzero(~invalid).tolist():
            name = records[places[index]].get("name")
            results[places[index]] = [
                run.result(index, name, with_steps=False).model_dump() | {"steps": of_run[index]}
                for run, of_run in zip(runs, steps, strict=True)
            ]
    return results


def _derived(records: Sequence[Record], supply: Supply | None) -> list[Derivation]:
    """A project has few sections and many forces, so each section is derived once."""
    sections: dict[str, Derivation] = {}
    found = []
    for record in records:
        forces = {name: to_columns({name: record[name]}).given(name) for name in BY_SIGN if name in record}
        key = repr({**record, "name": None, **{name: np.sign(one).item() for name, one in forces.items()}})
        if key not in sections:
            sections[key] = derived(record, supply)
        found.append(replace(sections[key], beams=sections[key].beams.changed(forces)))
    return found


def _shape_of(beam: Beams) -> frozenset[tuple[str, float]]:
    """A model skips the steps that no beam needs, so only beams of the same fields and signs go together."""
    values = ((name, column.item()) for name, column in beam.columns.items())
    return frozenset(
        (name, -2 if math.isnan(value) else value if name in CHOICES else (value > 0) - (value < 0))
        for name, value in values
    )


def _notes(found: Sequence[Derivation]) -> list[Note]:
    """Each beam's own, which quote its numbers. Sorted by their places, every beam's keep their order."""
    notes: dict[tuple[int, Kind, str, str], Note] = {}
    for index, one in enumerate(found):
        for place, note in enumerate(own for own in one.notes if own.rows[0]):
            key = place, note.kind, note.notice.code, note.notice.message
            if key not in notes:
                notes[key] = replace(note, rows=np.zeros(len(found), dtype=bool))
            notes[key].rows[index] = True
    return [notes[key] for key in sorted(notes, key=lambda key: key[0])]
