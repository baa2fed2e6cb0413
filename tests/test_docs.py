"""The manual's links, and its examples that need no server. cli/test_manual.py runs those that do."""

import re
import shlex

import pytest
from typer.testing import CliRunner

from shearbook_service.cli import app
from tests.support.beams import ROOT
from tests.support.manual import PAGES, examples, not_printed

COMMANDS = [
    pytest.param(code, shown, id=page)
    for page in PAGES
    for code, shown in examples(page, "sh")
    if shown and re.match(r"shearbook (check|members|design|material|validate|study) ", code)
]


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize("page", [page for page in PAGES if any(s for _, s in examples(page, "python"))])
def test_a_pages_python_prints_what_it_shows(page, capsys):
    names = {}
    for code, shown in examples(page, "python"):
        exec(code, names)
        assert capsys.readouterr().out.strip() == shown.strip(), code


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize(("command", "shown"), COMMANDS)
def test_a_command_prints_what_its_page_shows(command, shown):
    ended = CliRunner().invoke(app, shlex.split(command.replace("\\\n", ""))[1:], catch_exceptions=False)
    assert not_printed(shown, ended.output) == []


def test_every_link_leads_to_a_page_and_a_heading():
    for page in (ROOT / name for name in PAGES):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else [""]
            anchors = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
            assert anchor in anchors, (page, anchor)
