"""The examples in the README, the docs and the docstrings."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import caltol

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A folder that has the examples, and in which an example may write files."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "name", [name for name in caltol.__all__ if ">>>" in (getattr(caltol, name).__doc__ or "")]
)
def test_docstrings(name):
    test = doctest.DocTestParser().get_doctest(getattr(caltol, name).__doc__, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert failed == 0 < attempted


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_python_examples(page, checkout):
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(test)
    assert failed == 0 < attempted


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name
)
def test_command_line_examples(page, cli, checkout):
    for block in blocks(page, "console"):
        command, _, expected = block.partition("\n")
        _, out, err = cli(*shlex.split(command.removeprefix("$ caltol")))
        assert doctest.OutputChecker().check_output(expected, out + err, FLAGS), out + err


def test_the_reference_names_everything_public(cli):
    api = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in caltol.__all__ if name not in api] == []
    manual = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    commands = re.search(r"{(.*?)}", cli("--help")[1])[1].split(",")
    helps = [cli(command, "--help")[1] for command in commands]
    assert all(helps)
    flags = set(re.findall(r"--[a-z-]+", "".join(helps)))
    assert [flag for flag in flags if flag not in manual] == []


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)
    for name, anchor in re.findall(r"\]\(([^)#: ]*)#?([^):]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors_of(target), (name, anchor)


def test_every_page_can_be_reached():
    indexes = [ROOT / "README.md", ROOT / "docs" / "validation" / "README.md"]
    linked = {
        (index.parent / name).resolve()
        for index in indexes
        for name in re.findall(r"\]\(([^)#: ]+)", index.read_text(encoding="utf-8"))
    }
    assert [page.name for page in PAGES[1:] if page.resolve() not in linked] == []
