"""The manual's pages, and the examples in them."""

import re

from tests.support.beams import ROOT

PAGES = sorted(str(page.relative_to(ROOT)) for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")))
EXAMPLE = re.compile(r"^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE)


def examples(page, language):
    """Each block of code, with what it prints: the block of text that directly follows it, if one does."""
    found = EXAMPLE.findall((ROOT / page).read_text())
    return [(code, shown) for kind, code, shown in found if kind == language]


def not_printed(shown, printed):
    """A line that ends with ... stands for any that starts as it does."""
    lines = [line.rstrip() for line in printed.splitlines()]
    return [
        line
        for line in shown.splitlines()
        if not any(one.startswith(line[:-3]) if line.endswith("...") else one == line for one in lines)
    ]
