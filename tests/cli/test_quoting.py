"""The arguments and commands that caltol prints can be pasted into a shell."""

import json
import subprocess
import sys

import pytest

from caltol._present import shell

WORDS = ["fit", r"lab\May 2024.csv", "Lab code=not seen", "flag=<,ND", "it's", "R&D", "out put\\"]


@pytest.fixture
def own_shell(monkeypatch):
    monkeypatch.setattr(shell, "_ON_WINDOWS", sys.platform == "win32")


@pytest.mark.usefixtures("own_shell")
def test_this_platforms_shell_reads_back_the_words(tmp_path):
    script = tmp_path / "echo.py"
    script.write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    words = [*WORDS, '5" disc']
    start = shell.command_line([sys.executable, str(script)])
    for given in (shell.command_line(words), " ".join(map(shell.quoted, words))):
        printed = subprocess.run(
            f"{start} {given}", shell=True, input="", capture_output=True, text=True, check=True
        )
        assert json.loads(printed.stdout) == words


def test_windows_gets_double_quotes_and_plain_paths(monkeypatch):
    monkeypatch.setattr(shell, "_ON_WINDOWS", True)
    assert shell.quoted("panel") == '"panel"'
    line = shell.command_line(["caltol", r"examples\potency.csv", "--by", "Lab code"])
    assert line == r'caltol examples\potency.csv --by "Lab code"'


def test_a_heading_of_two_lines_is_called_by_its_number(cli, rng, tmp_path):
    rows = [f"{'ABCD'[row // 10]},{row // 10 * 5 + rng.normal():.3f}\n" for row in range(40)]
    path = tmp_path / "panels.csv"
    path.write_text('"panel\nno",strength\n' + "".join(rows))
    _, out, err = cli("fit", path)
    assert "Give --lot '1'" in " ".join((out + err).split())
    status, out, _ = cli("fit", path, "--lot", "1")
    assert (status, "Lots: 4," in out) == (0, True)
