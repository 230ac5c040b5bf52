import errno
import os
from pathlib import Path

import pytest

from tests.support import BASIC, needs_posix, text_file


def test_an_existing_file_needs_force(fmea):
    source, target = text_file(BASIC), text_file("old", "out.json")
    assert "--force" in fmea("rank", source, "-o", target).err
    assert fmea("rank", "absent.csv", "-o", target, "--force").code == 2
    assert Path(target).read_text() == "old"
    run = fmea("rank", source, "-o", target, "--force")
    assert (run.code, run.out) == (0, "") and Path(target).read_text().startswith('{"schema"')


@needs_posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_never_replaced(fmea, link):
    link(source := text_file(BASIC), "other.csv")
    side = text_file("Expert,Weight\na,1\n", "side.csv")
    for target in (source, "other.csv", side):
        assert "never replaced" in fmea("rank", source, "--with", side, "-o", target, "--force").err


@pytest.mark.parametrize("target", ["out.xlsx", "out.csv"])
@pytest.mark.parametrize(
    ("call", "fault", "code", "said"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space left on device"), 2, "free space"),
        ("replace", PermissionError(errno.EACCES, "Permission denied"), 2, "open in Excel"),
        ("fsync", KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(fmea, monkeypatch, target, call, fault, code, said):
    def fail(*arguments):
        raise fault

    monkeypatch.setattr(os, call, fail)
    run = fmea("rank", text_file(BASIC), "-o", text_file("old", target), "--force")
    assert run.code == code and said in run.err
    assert sorted(os.listdir()) == [target, "sheet.csv"] and Path(target).read_text() == "old"


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid() == 0, reason="root can write anywhere")
def test_a_read_only_folder(fmea):
    os.mkdir("locked", 0o555)
    assert "permissions" in fmea("rank", text_file(BASIC), "-o", "locked/out.xlsx").err
