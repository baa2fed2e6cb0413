"""The reader names its options as a query does, and the command line shows them as flags."""

import re
import shlex

ALL_OPTIONS = re.compile(r"(?<=give the options: )\S+$")
_OF_MEMBERS = "forces_sheet|forces_column|forces_units|combinations|moments|set"
LEADING = re.compile(rf"^(sheet|notation|mapping|{_OF_MEMBERS})(?=:)")
NAMED = re.compile(rf"(?<=option |... or |uch as )(column|decimal|fc|notation|axial|sheet|{_OF_MEMBERS})=")


def as_flags(message: str) -> str:
    def line(options: re.Match[str]) -> str:
        pairs = (option.partition("=") for option in options[0].split("&"))
        return "\n  " + " ".join(f"{_flag(name)} {shlex.quote(value)}" for name, _, value in pairs)

    message = LEADING.sub(lambda found: _flag(found[0]), ALL_OPTIONS.sub(line, message))
    return NAMED.sub(lambda found: f"{_flag(found[1])} ", message)


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")
