"""The blocks of the core's reports within a page, so that a page and a sheet say the same of a result."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any, ParamSpec, TypeVar

from markupsafe import Markup

from shearbook import Result, Settings
from shearbook.reports import document as doc
from shearbook.reports import verdicts, web_page, working
from shearbook.reports.document import Block
from shearbook_service.api.sharing.turns import organisation
from shearbook_service.web.visit import Visit

P = ParamSpec("P")
T = TypeVar("T")
Json = Mapping[str, Any]
_FOLD = Markup('<details class="fold"{}><summary>{}</summary>{}</details>')


def folded(summary: str, blocks: Iterable[Block], *, is_open: bool = False) -> Block:
    """A block that only a page has."""
    return {"type": "folded", "summary": doc.text(summary), "blocks": list(blocks), "is_open": is_open}


def html(blocks: Iterable[Block]) -> Markup:
    return Markup('<div class="shearbook">{}</div>').format(_joined(blocks))


async def apart(visit: Visit, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """In a child process, in the organisation's turn. `work` is a module's function."""
    organisation.set(visit.actor.organisation_id)
    return await visit.backend.calculations.run(work, *args, **kwargs)


async def drawn(
    visit: Visit, make: Callable[P, Iterable[Block]], *args: P.args, **kwargs: P.kwargs
) -> Markup:
    """For blocks with figures. `make` is a module's function, which runs in a child process."""
    return await apart(visit, _made, make, args, kwargs)


async def of_results(
    visit: Visit, results: Sequence[Json], beam: Json | None = None, settings: Json | None = None
) -> Markup:
    """One beam's results, as the API gives them. Give `beam` only if it has no mix."""
    return await drawn(visit, _of_results, results, beam, settings)


def _made(make: Callable[..., Iterable[Block]], args: Sequence[Any], kwargs: Json) -> Markup:
    return html(make(*args, **kwargs))


def _joined(blocks: Iterable[Block]) -> Markup:
    parts = []
    for are_folded, some in groupby(blocks, lambda block: block["type"] == "folded"):
        if are_folded:
            parts += [_FOLD.format(" open" * b["is_open"], b["summary"], _joined(b["blocks"])) for b in some]
        else:
            parts.append(Markup(web_page.bare(list(some))))
    return Markup().join(parts)


def _of_results(given: Sequence[Json], beam: Json | None, used: Json | None) -> list[Block]:
    # Only in the child, since the drawing library is slow to load and large.
    from shearbook.reports import beam_sheet

    results = [Result.model_validate(one) for one in given]
    settings = None if used is None else Settings.model_validate(used)
    worst = verdicts.harshest(results)
    blocks = [verdicts.overall_verdict(results, worst.demand_kn)]
    if len(results) == 1:
        blocks += _of_model(worst, settings)
    else:
        blocks += [*beam_sheet.side_by_side(results, worst.demand_kn), doc.heading("Model by model")]
        blocks += [
            folded(f"{one.model}: {verdicts.with_cause(one)}", _of_model(one, settings), is_open=one is worst)
            for one in results
        ]
    others = [one for one in results if one is not worst]
    return blocks + (beam_sheet.inputs(beam, None, worst, others) if beam else [])


def _of_model(result: Result, settings: Settings | None) -> list[Block]:
    """The checks and every reservation are in view, and the steps are folded."""
    blocks = list(working.of_result(result, settings))
    # The steps begin with their subheading.
    start = next((at - 1 for at, block in enumerate(blocks) if block["type"] == "steps"), len(blocks))
    steps = [folded(f"Steps of {result.model}", blocks[start:])] if blocks[start:] else []
    return [*verdicts.checks(result), *blocks[:start], *steps]
