"""The front of a project's report: its verdict, and a row for every beam and member."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from shearbook import Notice
from shearbook.errors import printable
from shearbook.reports import document as doc
from shearbook.reports import member_verdicts, verdicts
from shearbook.reports.document import Block, Tone
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import force, unit_of
from shearbook_store.records import results
from shearbook_store.records.rejections import Answered
from shearbook_store.records.revision import Revision
from shearbook_store.records.standings import Latest, Standing
from shearbook_store.reporting.standing import changes_since, member_result_of, name_of, result_of

Row = tuple[list[object], Tone | None]
WHY = {"fails": "It fails", "rejected": "It was rejected", "refused": "An approver refused its removal"}


class Said(NamedTuple):
    fails: bool
    verdict: str
    with_cause: str
    design_kn: float | None
    utilisation: str


def said_of(record: Revision) -> Said:
    """A member's design resistance is the one where its utilisation is greatest."""
    if results.subject_kind(record) == "beam":
        beam = result_of(record)
        words = verdicts.short_verdict(beam), verdicts.with_cause(beam)
        return Said(verdicts.fails(beam), *words, beam.design_kn, verdicts.utilisation(beam))
    member = member_result_of(record)
    words = member_verdicts.short_verdict(member), member_verdicts.with_cause(member)
    check = member_verdicts.check_of(member, "resistance")
    return Said(
        member.verdict == "fail", *words, check.limit if check else None, verdicts.utilisation(member)
    )


@dataclass
class Schedule:
    """It keeps only words, so a project of any size fits."""

    governing: str | None
    units: UnitSystem
    tally: Counter[str] = field(default_factory=Counter)  # all that bears on the verdict
    aside: Counter[str] = field(default_factory=Counter)  # and what does not
    failing: set[str] = field(default_factory=set)  # kinds
    models: set[str] = field(default_factory=set)
    rows: dict[str, list[Row]] = field(default_factory=dict)  # by kind
    other_rows: list[Row] = field(default_factory=list)
    removals: list[list[object]] = field(default_factory=list)
    answered: list[list[object]] = field(default_factory=list)

    def add(self, one: Standing) -> list[tuple[Latest, Said]]:
        """It returns the results that the verdict goes by."""
        subject, kind = one.subject, one.subject.kind
        for removal in one.removals:
            is_refused = removal.why == "refused"
            self.tally["refused removals" if is_refused else "archived failures that are still current"] += 1
            what = name_of(subject) + " (a result)" * (removal.record.kind == "result")
            when, reason = f"{removal.at:%Y-%m-%d}", printable(removal.reason or "None given", 300)
            self.removals.append([what, WHY[removal.why], removal.by, when, reason, removal.record.id])
        if subject.archived:
            if not one.removals:
                self.aside[f"archived {kind}s, left out"] += 1
            return []
        rows, counted = self.rows.setdefault(kind, []), []
        if not one.governing:
            cells = [name_of(subject), subject.number, self.governing, "", "", "not calculated", ""]
            rows.append((list(cells), "doubt"))
            self.tally["not calculated"] += 1
        for model, latest in one.latest.items():
            said = said_of(latest.record)
            if latest.approval == "rejected":
                self.tally["rejected"] += 1
            if self.governing not in (None, model):
                self.other_rows.append((self._row(subject, latest, said)[0], None))
                continue
            rows.append(self._row(subject, latest, said))
            counted.append((latest, said))
            self.models.add(model)
            self._count(kind, latest, said)
        return counted

    def _count(self, kind: str, latest: Latest, said: Said) -> None:
        if latest.changed:
            self.tally["out of date"] += 1
            return
        self.tally[said.verdict] += 1
        if latest.approval == "approved":
            self.aside["approved"] += 1
        if said.fails:
            self.failing.add(kind)

    def add_answered(self, subject: Revision, model: str, earlier: Answered) -> None:
        rejection = earlier.rejection
        self.aside["rejections answered but not reviewed"] += 1
        when, because = (
            f"{rejection.created_at:%Y-%m-%d}",
            printable(rejection.content["comment"] or "None given", 300),
        )
        self.answered.append(
            [name_of(subject), model, rejection.author, when, because, changes_since(earlier)]
        )

    def verdict(self, left_out: Sequence[Notice], *, has_batches: bool) -> Block:
        counts = {**self.tally, **self.aside}
        said = " ".join(f"{name.capitalize()}: {count:,}." for name, count in counts.items())
        said = said or "It has no beams or members."
        if self.governing:
            said += f" The governing model is {self.governing}."
        if research := verdicts.of_research_models(sorted(self.models)):
            said += f" {research}"
        said += "".join(f" {notice.message}" for notice in left_out)
        if has_batches:
            said += " This does not cover the rows of the project's batches, which may fail."
        if self.failing:
            return doc.verdict("bad", f"Some {'s and '.join(sorted(self.failing))}s fail", said)
        if self.tally.keys() == {"passes"} and not left_out:
            return doc.verdict("good", f"Every {' and '.join(sorted(self.rows))} passes", said)
        return doc.verdict("doubt", "Not settled", said)

    def tables(self) -> Iterator[Block]:
        headings = ["Name", "Cause", "Archived by", "On", "Reason", "Id"]
        removed = doc.table(headings, self.removals, wide=["Name", "Reason"])
        yield from doc.section("Archived, and no approver has accepted the removal", removed)
        headings = ["Name", "Model", "Rejected by", "On", "Because", "Changed since"]
        answered = doc.table(headings, self.answered, wide=["Name", "Because", "Changed since"])
        yield from doc.section("Changed after a rejection, and not reviewed since", answered)
        for kind, rows in sorted(self.rows.items()):
            yield from doc.section(f"{kind.title()}s", self._table(kind.title(), rows))
        yield from doc.section("Other models, for information only", self._table("Name", self.other_rows))

    def _row(self, subject: Revision, latest: Latest, said: Said) -> Row:
        content = latest.record.content
        cells = [
            name_of(subject),
            content["basis"][f"{subject.kind}_revision"],
            content["result"]["model"],
            force(said.design_kn, self.units),
            said.utilisation,
            "out of date" if latest.changed else said.with_cause,
            latest.approval,
        ]
        if latest.changed or not (said.fails or said.verdict == "passes"):
            return cells, "doubt"
        return cells, "bad" if said.fails else "good"

    def _table(self, named: str, rows: Sequence[Row]) -> Block:
        numbers = [f"Design, {unit_of('kN', self.units)[0]}", "Utilisation"]
        return doc.table(
            [named, "Revision", "Model", *numbers, "Verdict", "Approval"],
            [cells for cells, _ in rows],
            right=["Revision", *numbers],
            wide=[named, "Verdict"],
            tones=("Verdict", [tone for _, tone in rows]),
        )
