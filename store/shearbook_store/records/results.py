"""A beam's or a member's results, each stored with all that it rests on."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Literal
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session, sessionmaker

import shearbook
from shearbook import Result, Settings
from shearbook.beam.mix_supply import Supply
from shearbook.beam.record import screened
from shearbook.calculation.catalogue import MODELS, select_models
from shearbook.checking import check_screened
from shearbook.members.checking import RULES_VERSION, check_schedule
from shearbook.members.record import refuse_faults
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Schedule
from shearbook.result import Frozen
from shearbook.sheet.model import Model
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.conditions import among
from shearbook_store.records import fingerprints, history, members, mixes, readings, records
from shearbook_store.records.member_work import refuse_too_much
from shearbook_store.records.revision import Kind, Revision

Change = Literal["beam", "mix", "settings", "model", "rules", "mapping", "member", "forces"]
Calculated = Literal["beam", "member"]
CALCULATED: tuple[Calculated, ...] = ("beam", "member")


class ModelVersion(Frozen):
    id: str
    version: int

    @property
    def is_current(self) -> bool:
        return self.id in MODELS and MODELS[self.id].info.version == self.version


@dataclass(frozen=True)
class Inputs:
    """The revisions of all that a beam's or a member's results rest on."""

    project: Revision
    subject: Revision
    supply: Supply | None

    @cached_property
    def settings(self) -> Settings:
        return settings_of(self.project.content["settings"])

    @property
    def fields(self) -> dict[str, Any]:
        return dict(self.subject.content[self.subject.kind])

    @property
    def forces_sha256(self) -> str | None:
        return (self.subject.content.get("forces") or {}).get("sha256")

    def schedule(self, sessions: sessionmaker[Session]) -> Schedule:
        """A member with its forces, which are read only when they are needed."""
        with sessions() as session:
            return members.schedule_of(session, [self.subject])

    def calculate(
        self, sessions: sessionmaker[Session], models: Sequence[Model]
    ) -> Sequence[Result | MemberResult]:
        """It raises a `ValidationError` if the mix has made the beam or the member wrong."""
        if self.subject.kind == "beam":
            beams, notes = screened(self.fields, self.supply)
            notes += readings.of(self.subject).notes()
            return check_screened(beams, notes, self.fields.get("name"), models, self.settings, curves=False)
        schedule = self.schedule(sessions)
        refuse_faults(self.fields, self.supply, forces=schedule.forces)
        refuse_too_much(schedule, len(models))
        return check_schedule(schedule, models, self.settings, self.supply, traced=True)

    @cached_property
    def fingerprints(self) -> dict[str, str]:
        return {
            "subject": fingerprints.of_subject(self.subject),
            "mix": fingerprints.of_mix(self.supply),
            "design": fingerprints.of_design(self.subject, self.supply),
        }

    def basis(self) -> dict[str, Any]:
        kind = self.subject.kind
        return {
            "project_revision": self.project.number,
            f"{kind}_revision": self.subject.number,
            f"{kind}_sha256": self.subject.sha256,
            **({"forces_sha256": self.forces_sha256} if kind == "member" else {}),
            "mix_id": self.supply and self.supply.mix_id,
            "mix_revision": self.supply and self.supply.mix_revision,
            "settings": self.settings.model_dump(),
            "fingerprints": self.fingerprints,
            "package_version": shearbook.__version__,
        }

    def changes_since(self, stored: Revision) -> list[Change]:
        """Why a stored result is out of date; empty if it is current."""
        then, result, kind = stored.content["basis"], stored.content["result"], subject_kind(stored)
        if held := then.get("fingerprints"):
            is_edited = held["subject"] != self.fingerprints["subject"]
            has_other_mix = held["mix"] != self.fingerprints["mix"]
        else:
            # Release 0.1.0 kept a hash of the beam, but only the number of the mix's revision.
            is_edited = then[f"{kind}_sha256"] != self.subject.sha256
            has_other_mix = then["mix_revision"] != (self.supply and self.supply.mix_revision)
        # Release 0.1.0 made no checks, so today's model says more of the beam, whatever its version.
        lacks_verdict = "verdict" not in result and result["demand_kn"] is not None
        changed: dict[Change, bool] = {
            kind: is_edited,
            "forces": then.get("forces_sha256") != self.forces_sha256,
            "mix": self.supply is not None and (has_other_mix or then["mix_id"] != self.supply.mix_id),
            "settings": not _are_same(settings_of(then["settings"]), self.settings),
            "model": lacks_verdict or result["model_version"] != MODELS[result["model"]].info.version,
            "rules": kind == "member" and result["rules_version"] != RULES_VERSION,
        }
        return [name for name, has_changed in changed.items() if has_changed]


def settings_of(stored: Mapping[str, Any]) -> Settings:
    """A project's thousands of results share a few."""
    return _settings(json.dumps(stored, sort_keys=True))


@lru_cache(maxsize=64)
def _settings(text: str) -> Settings:
    return Settings.model_validate(json.loads(text))


def _are_same(one: Settings, other: Settings) -> bool:
    return one is other or one == other


def subject_kind(result: Revision) -> Calculated:
    return "member" if "member_revision" in result.content["basis"] else "beam"


def inputs(session: Session, actor: Actor, kind: Calculated, subject_id: UUID) -> Inputs:
    subject = records.get(session, actor, kind, subject_id)
    project = records.get(session, actor, "project", subject.project_id)
    return Inputs(project, subject, mixes.supply_of(session, actor, subject.content["mix_id"]))


def inputs_of(
    session: Session, actor: Actor, project: Revision, subjects: Sequence[Revision]
) -> list[Inputs]:
    """Each mix is read once."""
    mix_ids = {one.content["mix_id"] for one in subjects}
    supplies = {mix_id: mixes.supply_of(session, actor, mix_id) for mix_id in mix_ids}
    return [Inputs(project, one, supplies[one.content["mix_id"]]) for one in subjects]


def subject_ids(session: Session, project: Revision) -> list[UUID]:
    """Of every beam and member, archived or not, oldest first."""
    of = tables.records.c
    found = select(of.id).where(of.parent_id == project.id, of.kind.in_(CALCULATED)).order_by(of.serial)
    return list(session.scalars(found))


def ever_of(session: Session, subject_ids: Collection[UUID]) -> list[Revision]:
    """Every result of these beams and members, archived or not, oldest first and without its steps."""
    of = tables.records.c
    return records.find(
        session, among(of.parent_id, subject_ids), of.kind == "result", limit=None, with_steps=False
    )


def governing_model(project: Revision) -> str | None:
    model: str | None = project.content.get("governing_model")
    return model


def models_for(project: Revision, named: Sequence[str] | None) -> list[Model]:
    """Those that a request names; else the project's governing model; else the default."""
    return select_models(governing_model(project) if named is None else named)


def current_inputs(session: Session, actor: Actor, result: Revision) -> Inputs:
    """The revisions that a stored result would be calculated from today."""
    return inputs(session, actor, subject_kind(result), result.parent_id)


def changes_to_judge(session: Session, actor: Actor, result: Revision) -> list[Change]:
    now = current_inputs(session, actor, result)
    records.refuse_archived(now.subject)
    return now.changes_since(result)


def add(
    session: Session,
    actor: Actor,
    read: Inputs,
    results: Sequence[Result | MemberResult],
    replaced: Mapping[str, str],
) -> list[Revision]:
    """`replaced` gives, by model, the id of the result that a recomputed one follows.

    Where another request has replaced that one meanwhile, nothing is stored.
    """
    if replaced:
        audit.lock(session, read.subject.project_id)
        now = {model: str(one.id) for model, one in latest(session, actor, read.subject).items()}
        results = [one for one in results if replaced.get(one.model) in (None, now.get(one.model))]
    basis = read.basis()
    contents = (
        {"result": result.model_dump(), "basis": {**basis, "supersedes": replaced.get(result.model)}}
        for result in results
    )
    return [records.create(session, actor, "result", content, read.subject) for content in contents]


def pinned_inputs(session: Session, actor: Actor, result: Revision) -> Inputs:
    """The revisions that a stored result was calculated from."""
    basis = result.content["basis"]

    def then(kind: Kind, record_id: UUID) -> Revision:
        return history.revision(
            session, records.get(session, actor, kind, record_id), basis[f"{kind}_revision"]
        )

    supply = mixes.as_supply(then("mix", UUID(basis["mix_id"]))) if basis["mix_id"] else None
    return Inputs(then("project", result.project_id), then(subject_kind(result), result.parent_id), supply)


def calculations_of(session: Session, found: Collection[Revision]) -> dict[UUID, str]:
    """By result, a hash that every repeat of its calculation shares."""
    calculations = {}
    for result in found:
        basis = result.content["basis"]
        held = basis.get("fingerprints")
        held = held or pinned_inputs(session, Actor.reading(result.organisation_id), result).fingerprints
        calculations[result.id] = fingerprints.of_calculation(
            held["design"], settings_of(basis["settings"]), result.content["result"]["model"]
        )
    return calculations


def latest(session: Session, actor: Actor, subject: Revision) -> dict[str, Revision]:
    """By model. An archived result does not count."""
    return {
        found.content["result"]["model"]: found
        for found in records.children(session, actor, "result", subject)
    }


def out_of_date(session: Session, actor: Actor, read: Inputs) -> dict[str, str]:
    """By model, the id of the latest result, where that is out of date."""
    found = latest(session, actor, read.subject)
    return {model: str(result.id) for model, result in found.items() if read.changes_since(result)}
