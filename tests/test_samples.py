import runpy
from pathlib import Path

from tests.output.workbook.packages import values
from tests.support import SAMPLES


def test_samples_are_what_their_sources_build():
    runpy.run_path(str(SAMPLES / "source/build.py"))["build"](Path())
    assert sorted(path.name for path in Path().iterdir()) == sorted(path.name for path in SAMPLES.glob("*.*"))
    for built in Path().iterdir():
        read = values if built.suffix == ".xlsx" else Path.read_text
        assert read(built) == read(SAMPLES / built.name), "run `make samples`"
