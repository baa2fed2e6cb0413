"""The pour's whole members: each is designed in each concrete, and checked as it would be built."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

import polars as pl

from shearbook.beam.columns import STEEL_DENSITY_KG_M3
from shearbook.beam.mix_supply import Supply
from shearbook.calculation.estimated_fibres import ESTIMATED
from shearbook.design.remedies import remedies
from shearbook.design.zones import designing
from shearbook.design.zones.brief import Zoning
from shearbook.design.zones.catalogue import Offer
from shearbook.design.zones.searching import Found, search
from shearbook.design.zones.trials import Case, Terms, schedule_of
from shearbook.members.checking import check_schedule
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Entry, Schedule
from shearbook.optimisation.constraints import HOPELESS, SLACK, UNMET, UPPER_LIMITS
from shearbook.optimisation.describing import worst_verdict
from shearbook.optimisation.fronts import survivors
from shearbook.optimisation.notation import without_strength
from shearbook.optimisation.outcome import MemberChoice, MemberSaving, Solution, Utilisation
from shearbook.optimisation.request import listed
from shearbook.optimisation.space import Space
from shearbook.optimisation.zonings import Prices, front_choice
from shearbook.result import Frozen, Notice

# A member's constraints have the names of a beam's.
NAMES = {"resistance": "capacity", "bending": "moment"}


class Option(Frozen):
    casting: int  # counts through the concretes, then the members
    miss: float
    doubt: bool
    choice: MemberChoice


class SpanSweep(Frozen):
    options: list[Option]


def spans_in(space: Space, castings: range) -> range:
    """The places of the members that these castings are of."""
    return range(castings[0] // len(space.concretes), castings[-1] // len(space.concretes) + 1)


def sweep_spans(space: Space, castings: range, schedule: Schedule) -> SpanSweep:
    """`schedule` has the forces of `spans_in(space, castings)`, and what their reader found."""
    first, starts = spans_in(space, castings)[0], schedule.starts()
    by_mix: dict[str | None, tuple[Supply | None, dict[int, Entry], list[pl.DataFrame]]] = {}
    for casting in castings:
        place, concrete = divmod(casting, len(space.concretes))
        fields, supply = space.concretes[concrete].cast(space.spans[place])
        _, entries, forces = by_mix.setdefault(supply.mix_id if supply else None, (supply, {}, []))
        own = place - first
        entries[casting] = schedule.entries[own].model_copy(update={"fields": without_strength(fields)})
        forces.append(schedule.forces[starts[own] : starts[own + 1]])
    options = [
        option
        for supply, entries, forces in by_mix.values()
        for option in _options(space, list(entries), schedule_of(list(entries.values()), forces), supply)
    ]
    return SpanSweep(options=sorted(options, key=lambda option: option.casting))


def numbered_after(
    start: int, sweeps: Iterable[SpanSweep]
) -> tuple[list[pl.DataFrame], dict[int, MemberChoice]]:
    """Each casting's survivors, and the choices by their numbers."""
    options = dict(zip(count(start), (option for sweep in sweeps for option in sweep.options)))
    if not options:
        return [], {}
    rows = [(o.casting, n, o.miss, o.choice.cost, o.choice.carbon_kg, o.doubt) for n, o in options.items()]
    frame = pl.DataFrame(rows, ["casting", "number", "miss", "cost", "carbon", "doubt"], orient="row")
    return survivors(frame).partition_by("casting"), {number: one.choice for number, one in options.items()}


def savings(bare: Solution, with_fibres: Solution) -> list[MemberSaving]:
    return [
        MemberSaving(
            member_id=plain.member_id,
            cost=plain.cost - fibred.cost,
            carbon_kg=plain.carbon_kg - fibred.carbon_kg,
            stirrups_kg=plain.stirrups_kg - fibred.stirrups_kg,
        )
        for plain, fibred in zip(bare.members or (), with_fibres.members or (), strict=True)
    ]


def _options(
    space: Space, castings: list[int], schedule: Schedule, supply: Supply | None
) -> Iterator[Option]:
    stirrups, option = space.search.stirrups, space.options.get(supply.mix_id) if supply else None
    offer = Offer(
        tuple(listed(stirrups.diameters_mm)),
        tuple(map(int, listed(stirrups.legs))),
        tuple(listed(stirrups.spacings_mm)),
        stirrups.allow_none,
    )
    zoning = space.search.zones or Zoning()
    terms = Terms(space.models, space.settings, supply, offer, zoning, trusts_estimates=True)

    def prices(case: Case) -> Prices:
        return Prices.of(case, space, option)

    left = set(range(len(castings)))
    for place, found in search(schedule, terms, lambda case: front_choice(case, prices(case))):
        left.remove(place)
        yield from _designed(space, castings[place], found, prices(found.case), supply)
    for place in left:
        results = check_schedule(schedule.part(place, place + 1), space.models, space.settings, supply)
        nothing = {"zones": [], "stirrups_kg": 0, "cost": 0, "carbon_kg": 0}
        yield _option(
            space, castings[place], results, supply, nothing | {"member": schedule.entries[place].fields}
        )


def _designed(
    space: Space, casting: int, found: Found, prices: Prices, supply: Supply | None
) -> Iterator[Option]:
    case = found.case
    dosage = float(case.draft.section.vf[0]) * STEEL_DENSITY_KG_M3 / space.search.max_dosage_kg_m3
    for zones, results in zip(found.choice.options, found.results, strict=True):
        design = {
            "member": case.entry(zones).fields,
            "zones": case.zones(zones),
            "stirrups_kg": zones.total(case.ends, case.kg_per_mm),
            "cost": zones.total(case.ends, prices.cost),
            "carbon_kg": zones.total(case.ends, prices.carbon),
        }
        yield _option(space, casting, results, supply, design, dosage, designing.cautions(case, zones))


def _option(
    space: Space,
    casting: int,
    results: Sequence[MemberResult],
    supply: Supply | None,
    design: dict[str, object],
    dosage: float = 0,
    cautions: Iterable[Notice] = (),
) -> Option:
    uses = [use for result in results for use in _constraints(result)]
    if dosage > 0:
        uses.append(
            (Utilisation(constraint="dosage", model=None, ratio=dosage), (dosage > 1 + SLACK) * (dosage - 1))
        )
    lower = [use for use, _ in uses if use.constraint not in UPPER_LIMITS]
    unmet = {one.model: [c for c in one.checks if c.state in ("fail", "not_checked")] for one in results}
    warnings = [
        Notice(code=notice.code, message=f"{result.model}: {notice.message}")
        for result in results
        for notice in (*result.warnings, *remedies(unmet[result.model]))
    ]
    open_reasons = (check.reason for checks in unmet.values() for check in checks if check.reason)
    choice = design | {
        "member_id": space.spans[casting // len(space.concretes)].id,
        "mix_id": supply.mix_id if supply else None,
        "length_mm": results[0].length_mm,
        "governed_by": max(lower, key=lambda use: HOPELESS if use.ratio is None else use.ratio, default=None),
        "constraints": [use for use, _ in uses],
        "violations": [use for use, excess in uses if excess],
        "warnings": [*warnings, *cautions],
        "verdict": worst_verdict(result.verdict for result in results),
    }
    return Option(
        casting=casting,
        miss=sum(excess for _, excess in uses),
        doubt=any(not reason.startswith(ESTIMATED) for reason in open_reasons),
        choice=MemberChoice.model_validate(choice),
    )


def _constraints(result: MemberResult) -> Iterator[tuple[Utilisation, float]]:
    """Each with its excess over what is allowed."""

    def use(name: str, ratio: float | None) -> Utilisation:
        return Utilisation(constraint=NAMES.get(name, name), model=result.model, ratio=ratio)

    if result.status != "ok":
        name = "valid_beam" if result.status == "invalid" else "tested_range"
        yield use(name, None), UNMET - 1 if result.status == "outside_range" else HOPELESS
    for check in result.checks:
        ratio = result.utilisation if check.id == "resistance" else check.utilisation
        if check.state == "fail":
            yield use(check.id, ratio), min(ratio - 1, HOPELESS) if ratio and ratio > 1 else UNMET - 1
        elif ratio is not None:
            yield use(check.id, ratio), 0
