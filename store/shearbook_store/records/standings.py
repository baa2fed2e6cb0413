"""How beams and members stand, from their records. The summary, the list and the report all go by this."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal
from uuid import UUID

from sqlalchemy.orm import Session

from shearbook.reports.verdicts import is_doubted
from shearbook.result import Notice, Verdict
from shearbook_store.access.actor import Actor
from shearbook_store.records import approvals, records, removals, results
from shearbook_store.records.bulk import batched
from shearbook_store.records.removals import Removal
from shearbook_store.records.revision import Revision

State = Literal["pass", "fail", "incomplete", "not_calculated", "out_of_date", "archived_failing", "archived"]
WORST_FIRST: tuple[State, ...] = ("fail", "out_of_date", "incomplete", "pass")
AT_A_TIME = 200  # subjects, whose results are all in memory together


@dataclass(frozen=True)
class Latest:
    """A subject's latest result by one model, without its steps."""

    record: Revision
    changed: list[results.Change]
    approval: approvals.Decision | None

    @property
    def verdict(self) -> Verdict | None:
        verdict: Verdict | None = self.record.content["result"].get("verdict")
        return verdict

    @property
    def state(self) -> State:
        """Without a shear force there is no verdict, and so nothing has been shown to pass."""
        return "out_of_date" if self.changed else self.verdict or "incomplete"

    @property
    def utilisation(self) -> float | None:
        utilisation: float | None = self.record.content["result"]["utilisation"]
        return utilisation


@dataclass(frozen=True)
class Standing:
    now: results.Inputs
    latest: dict[str, Latest]  # by model
    removals: list[Removal]  # that no approver has accepted
    fingerprint: str  # subjects that share it may share a rejection

    @property
    def subject(self) -> Revision:
        return self.now.subject

    @property
    def governing(self) -> list[Latest]:
        """Where the project names no governing model, every model's result counts."""
        model = results.governing_model(self.now.project)
        return [one for name, one in self.latest.items() if model in (None, name)]

    @property
    def state(self) -> State:
        """A failure that stands is worse than one that was archived, so it is never hidden by it."""
        if self.subject.archived:
            return "archived_failing" if self.removals else "archived"
        states = [one.state for one in self.governing]
        worst: State = min(states, key=WORST_FIRST.index) if states else "not_calculated"
        return "archived_failing" if self.removals and worst != "fail" else worst

    @property
    def deciding(self) -> Latest | None:
        """The current result that gives the state. An out-of-date one says nothing of how it stands now."""
        state = self.state
        alike = [one for one in self.governing if one.state == state and not one.changed]
        return max(alike, key=lambda one: one.utilisation or 0, default=None)

    @property
    def doubts(self) -> list[Notice]:
        """Of a pass: the warnings that keep a report from showing it green."""
        passes = self.governing if self.state == "pass" else []
        said = (Notice(**notice) for one in passes for notice in one.record.content["result"]["warnings"])
        return [notice for notice in dict.fromkeys(said) if is_doubted([notice])]

    @property
    def approval(self) -> approvals.Decision | None:
        """A checker's rejection counts by whichever model, so naming another model does not shed it."""
        if self.subject.archived:
            return None
        if any(one.approval == "rejected" for one in self.latest.values()):
            return "rejected"
        stands = [one.approval == "approved" and not one.changed for one in self.governing]
        return "approved" if stands and all(stands) else None


def of_subjects(
    session: Session, actor: Actor, project: Revision, subjects: Sequence[Revision]
) -> list[Standing]:
    """In a few queries, however many they are."""
    found = results.ever_of(session, [one.id for one in subjects])
    latest: dict[UUID, dict[str, Revision]] = defaultdict(dict)
    for result in found:
        if not result.archived:
            latest[result.parent_id][result.content["result"]["model"]] = result
    decisions = approvals.standing(session, [one for held in latest.values() for one in held.values()])
    removed = removals.unaccepted(session, project, subjects)
    return [
        Standing(
            now,
            {
                model: Latest(result, now.changes_since(result), decisions[result.id])
                for model, result in latest[now.subject.id].items()
            },
            removed.get(now.subject.id, []),
            now.fingerprints["design"],
        )
        for now in results.inputs_of(session, actor, project, subjects)
    ]


def of_ids(session: Session, actor: Actor, project: Revision, ids: Sequence[UUID]) -> Iterator[Standing]:
    for some in batched(ids, AT_A_TIME):
        subjects = records.latest_for_worker(session, some)
        yield from of_subjects(session, actor, project, subjects)
