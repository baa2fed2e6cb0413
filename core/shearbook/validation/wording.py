"""A validation's figures as text, for a terminal or a report."""

from collections.abc import Iterator

from shearbook.validation.outcome import ModelValidation
from shearbook.validation.statistics import Statistics

COLUMNS = {
    "n": ("n", ","),
    "Mean": ("mean", ".3f"),
    "Median": ("median", ".3f"),
    "CoV": ("cov", ".1%"),
    "Least": ("least", ".2f"),
    "Greatest": ("greatest", ".2f"),
    "5 %": ("fractile_5", ".3f"),
    "Bound": ("fractile_5_bound", ".3f"),
    "Empirical": ("fractile_5_empirical", ".3f"),
    "Unsafe": ("unsafe_share", ".0%"),
}
STATISTICS_HEADINGS = list(COLUMNS)


def statistics_cells(found: Statistics) -> list[str]:
    values = ((getattr(found, name), style) for name, style in COLUMNS.values())
    return ["" if value is None else format(value, style) for value, style in values]


def remarks(found: ModelValidation) -> Iterator[str]:
    if found.note:
        yield found.note
    if found.n:
        yield (
            f"Of {found.n:,} tests, {found.n - found.within_range.n:,} are outside its range, "
            f"{found.below_characteristic:,} below its characteristic value and "
            f"{found.below_design:,} below its design value."
        )
    if found.within_range.n and found.ok_below_design is not None:
        yield (
            f"Of the {found.within_range.n:,} with the status ok, {found.ok_below_characteristic:,} are "
            f"below its characteristic value and {found.ok_below_design:,} below its design value."
        )
    if (flexural := found.flexural_failures).n:
        yield (
            f"{flexural.n:,} failed in flexure and are counted apart; {flexural.above_prediction:,} of those "
            "carried more than the prediction."
        )
    for reason in found.left_out_reasons:
        yield f"{reason.count:,} left out. {reason.message}"
