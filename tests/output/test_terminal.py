import io

import pytest
from rich.cells import cell_len

from fmea_cli.output.screen import Screen
from tests.support import PROCESS, SAMPLES, text_file

WIDE = (
    "Failure mode,Cause,S,O,D\n"
    + "締付トルク不足によりボルトが緩み、走行中に部品が脱落する" * 2
    + ",x"
    + "y" * 90
    + ",9,8,7\n"
)


@pytest.mark.parametrize("width", [80, 160])
@pytest.mark.parametrize(
    "command", ["rank", "check", "inspect", "compare", "summary", "explain 9", "plan --budget 9000 --sweep"]
)
def test_nothing_is_wider_than_the_terminal(fmea, monkeypatch, width, command):
    monkeypatch.setattr(Screen, "of", lambda stream: Screen(width))
    name, *rest = command.split()
    for path in [PROCESS] if rest else [PROCESS, SAMPLES / "supply_time.xlsx", text_file(WIDE)]:
        run = fmea(name, path, *rest)
        assert max(map(cell_len, (run.out + run.err).splitlines())) <= width


def test_top_25_by_default_and_no_colour_or_wrapping_in_a_pipe(fmea):
    run = fmea("rank", PROCESS)
    assert "and 5 more" in run.out and "\x1b" not in run.out and "Thread locker cured before tightening" in run.out
    assert "more" not in fmea("rank", PROCESS, "--top", 0).out


def test_colour_on_a_terminal_unless_refused(monkeypatch):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda self: True})()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert "\x1b[" in Screen.of(terminal).paint("H", "H")
    monkeypatch.setenv("NO_COLOR", "1")
    assert Screen.of(terminal).paint("H", "H") == "H"


def test_repeated_notes_are_grouped(fmea):
    path = text_file("Failure mode,S,O,D,RPN\n" + "".join(f"m{at},9,8,7,5\n" for at in range(200)))
    grouped = fmea("rank", path).err.splitlines()
    assert len(grouped) == 4 and "rows 5-201" in grouped[-1]
    assert len(fmea("rank", path, "--verbose").err.splitlines()) == 200
    assert fmea("rank", path, "--quiet").err == ""
