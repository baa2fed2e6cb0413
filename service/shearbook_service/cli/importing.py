"""What `shearbook submit --import` says of an import, and the exit code that the project earns."""

import sys
from typing import Any

from shearbook.errors import printable
from shearbook_service.cli.flags import as_flags
from shearbook_service.errors import CommandError, Exit

NAMED = 20
BY_VERDICT = {"pass": Exit.DONE, "fail": Exit.FAILED}


def refuse_misuse(its_own: dict[str, object], of_a_batch: dict[str, object], *, is_import: bool) -> None:
    for flag in (flag for flag, given in (of_a_batch if is_import else its_own).items() if given):
        raise CommandError(f"{flag} cannot go with --import." if is_import else f"{flag} needs --import.")


def print_plan(plan: dict[str, Any]) -> None:
    for group in ("new", "changed", "unchanged", "missing", "archived"):
        names = plan[group]
        shown = ", ".join(map(printable, names[:NAMED])) + ", ..." * (len(names) > NAMED)
        listed = f" ({shown})" * bool(names and group != "unchanged")
        if names or group != "archived":
            print(f"{group.capitalize()} {plan['kind']}: {len(names):,}{listed}")
    for was, name in plan["renamed"].items():
        print(f"{printable(was)} becomes {printable(name)}.")
    for one in (*plan["invalid"], *plan.get("skipped", [])):
        what = "not calculated" if "id" in one else "not stored"
        said = " ".join(error["message"] for error in one["errors"])
        _say(f"{one['name'] or 'A row'} is {what}. {said}")
    for warning in plan["warnings"]:
        _say(warning["message"])


def conclude(plan: dict[str, Any], summary: dict[str, Any] | None) -> Exit:
    """A dry run has no summary."""
    print_plan(plan)
    code = Exit.DONE
    if summary is None:
        print("This was a dry run: no row is stored.")
    else:
        counts = (f"{name.replace('_', ' ')} {count:,}" for name, count in summary["counts"].items() if count)
        print(
            f"The project's verdict is {summary['verdict'] or 'none'}: {', '.join(counts) or 'it is empty'}."
        )
        code = BY_VERDICT.get(summary["verdict"], Exit.NO_VERDICT)
    return Exit.INVALID_ROWS if plan["invalid"] else code


def _say(message: str) -> None:
    print(printable(as_flags(message), 2000), file=sys.stderr)
