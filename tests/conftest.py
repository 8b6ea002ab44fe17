import os

import pytest

# The tests run side by side, so each keeps to one thread.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `agsfem WORDS...` in an empty folder, and gives its exit status, output and remarks."""
    from agsfem.cli.main import execute

    monkeypatch.chdir(tmp_path)
    return lambda *words: (execute(words), *capsys.readouterr())
