import pytest
from hypothesis import HealthCheck, settings

from fmea_cli.cli.main import run
from tests.support import Run

settings.register_profile(
    "quick", max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=3000)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def fmea(capsys):
    """Run a command line in this process."""

    def command(*arguments):
        code = run(list(map(str, arguments)))
        return Run(code, *capsys.readouterr())

    return command
