"""What a sheet says of a national annex, and of the settings that beat it."""

from shearbook.members.result import MemberResult
from shearbook.result import Result
from shearbook.settings import Ec2004

CLAIM = "national_annex"
# The settings that some annex replaces by a rule, with the data that holds the rule.
_RULES = {"v_min": "v_min_by_depth", "minimum_stirrups": "minimum_of_fctm"}


def in_verdict(result: Result | MemberResult) -> str:
    """From the result alone, since a notebook and a summary have no settings."""
    said = next((notice.message for notice in result.assumptions if notice.code == CLAIM), "")
    own = sum(notice.code == "annex_overridden" for notice in result.warnings)
    return said + f" Settings replace {own} of them." * bool(said and own)


def settings_in_words(chosen: Ec2004) -> dict[str, str | None]:
    """A default that the annex's rule replaces is not listed, since no formula uses it."""
    values = chosen.model_dump(exclude={"annex"}, exclude_none=True)
    by_rule = [name for name, rule in _RULES.items() if getattr(chosen.national, rule)]
    own = {
        name: ", in place of the annex's rule" if name in by_rule else chosen.origin(name)
        for name in values
        if chosen.is_own(name) and chosen.by_annex(name) is not None
    }
    kept = (
        f"{name} by the annex's rule" if name in by_rule else f"{name} {value}"
        for name, value in values.items()
        if name not in own
    )
    return {
        "National annex": chosen.national.name,
        "Settings": ", ".join(kept),
        "Own settings": "; ".join(f"{name} {values[name]}{origin}" for name, origin in own.items()) or None,
    }
