"""The command line: exit statuses, messages and JSON. Only the last tests solve anything."""

import json
import os
import signal
import subprocess
import sys
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest

from agsfem import plugins, runner
from agsfem.results import saving
from agsfem.results.archive import load_result

STORED = Path(__file__).parents[1] / "results" / "format_1"
AGSFEM = [sys.executable, "-m", "agsfem"]


@pytest.fixture
def solver(monkeypatch):
    """Stands in for the analysis. It notes the models that it is given, and returns a stored result."""

    def solve(model, progress):
        solve.models.append(model)
        progress("step 1")
        return solve.result

    solve.models, solve.result = [], load_result(STORED)
    monkeypatch.setattr(runner, "run", solve)
    return solve


def test_run_prints_the_answer_with_its_accuracy_and_files(command, solver):
    solver.result.warnings.append("[bold]<b> =1+1")
    status, out, err = command(
        "run", "footing", "--set", "width=3 ft", "--set", "mesh.density=2", "--no-pictures"
    )
    assert status == 0
    assert (solver.models[0].problem.width, solver.models[0].mesh.density) == (pytest.approx(0.9144), 2)
    for words in ("= 100 kPa", "104 kPa", "98 kPa", "solved", "associated", "Made up", "[bold]<b> =1+1"):
        assert words in out
    assert "footing-result" in out
    assert "step 1" in err
    assert Path("footing-result/report.html").exists()
    assert not list(Path("footing-result").glob("*.png"))


def test_a_run_without_an_answer_exits_1_and_keeps_its_steps(command, solver):
    solver.result.status, solver.result.value = "stalled", None
    status, out, _ = command("run", "footing", "--json", "--no-pictures", "--out", "a/b")
    assert status == 1
    assert json.loads(out) == json.loads(Path("a/b/result.json").read_text())
    assert json.loads(out)["value"] is None
    assert len(load_result("a/b").steps) == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run trapdor", "Did you mean 'trapdoor'"),
        ("run missing.toml", "missing.toml"),
        ("run trapdoor --set dilation_angle=50", "exceeds friction_angle"),
        ("run trapdoor --set depth", "is not KEY=VALUE"),
        ("run trapdoor --colour", "No such option"),
        ("run", "Missing argument"),
        ("run trapdoor --out taken", "was not written by agsfem"),
        ("run trapdoor --out taken/result.json", "is a file"),
        ("run trapdoor --compare missing.csv", "missing.csv"),
        ("run trapdoor --compare force.csv", "breakout_factor"),
        ("run slope --compare force.csv", "load curve"),
        ("calc uplift depth=2", "also needs width"),
        ("frobnicate", "No such command"),
    ],
)
def test_bad_input_exits_2_before_solving_and_still_prints_json(command, solver, words, message):
    Path("taken").mkdir()
    Path("taken/result.json").write_text("mine")
    Path("force.csv").write_text("displacement (mm),force (kN)\n1,2\n3,4\n")
    status, out, err = command(*words.split(), "--json")
    assert (status, json.loads(out)["status"], solver.models) == (2, "bad_input", [])
    assert message in json.loads(out)["message"]
    assert message in err
    assert "Traceback" not in err
    assert sorted(os.listdir()) == ["force.csv", "taken"]


def test_a_fault_exits_1_with_a_traceback_only_on_request(command, monkeypatch):
    monkeypatch.setattr(runner, "run", lambda *_, **__: 1 / 0)
    status, out, err = command("run", "trapdoor", "--no-pictures")
    assert (status, out) == (1, "")
    assert "ZeroDivisionError" in err
    assert "Traceback" not in err
    assert "Traceback" in command("run", "trapdoor", "--no-pictures", "--traceback")[2]


def test_a_result_is_rescued_if_its_folder_is_taken_during_the_run(command, solver, monkeypatch, tmp_path):
    def squat(model, progress):
        Path("footing-result").write_text("mine")
        return solver.result

    monkeypatch.setattr(runner, "run", squat)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(saving, "illustrate", lambda *_: 1 / 0)
    status, _, err = command("run", "footing", "--no-pictures")
    (rescue,) = tmp_path.glob("agsfem-result-*")
    assert (status, load_result(rescue).value, Path("footing-result").read_text()) == (0, 100, "mine")
    assert str(rescue) in err
    assert "could not be drawn" in err


def test_measurements_are_converted_and_drawn_on_the_load_curve(command, solver):
    Path("test 4.csv").write_text(
        "Plate test\nSettlement (mm);Pressure (MPa)\n5,0;0,04\n20,5;0,09\n", "utf-16"
    )
    assert command("run", "footing", "--compare", "test 4.csv", "--no-pictures")[0] == 0
    lines = load_result("footing-result").plot("load_curve").axes[0].lines
    (measured,) = (line for line in lines if line.get_label() == "Measured: test 4.csv")
    assert measured.get_xydata().ravel() == pytest.approx([5, 40, 20.5, 90])


def test_new_writes_the_example_and_never_overwrites(command):
    assert command("new", "trapdoor")[0] == 0
    assert tomllib.loads(Path("trapdoor.toml").read_text("utf-8"))["problem"]["kind"] == "trapdoor"
    status, _, err = command("new", "footing", "trapdoor.toml")
    assert status == 2
    assert "exists" in err
    assert "footing" not in Path("trapdoor.toml").read_text("utf-8")


def test_list_has_a_line_on_every_plugin(command):
    listed = json.loads(command("list", "--json")[1])
    for kind in ("problems", "materials", "analyses", "closed_forms", "cases"):
        assert list(listed[kind]) == plugins.names(kind)
        assert all(line and not line.startswith("Broken") for line in listed[kind].values())
    assert "trapdoor" in command("list")[1]


def test_validate_hands_over_to_its_plugin(command, monkeypatch):
    calls = []
    commands = {("commands", "validate"): lambda **given: calls.append(given) or 1}
    monkeypatch.setattr(plugins, "load", lambda *key: commands[key])
    assert command("validate", "a", "b", "--out", "here", "--full", "--jobs", "3")[0] == 1
    assert calls == [{"cases": ["a", "b"], "out": Path("here"), "as_json": False, "full": True, "jobs": 3}]


def test_version(command):
    assert command("--version")[:2] == (0, f"agsfem {version('agsfem')}\n")


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", *AGSFEM[1:], "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pydantic", "matplotlib", "pyvista", "pint", "dask"}


@pytest.mark.skipif(os.name != "posix", reason="it loads the C library")
def test_json_stays_alone_when_python_or_c_prints(tmp_path):
    script = f"""
import ctypes
from agsfem import runner
from agsfem.cli.main import main
from agsfem.results.archive import load_result

def noisy(model, progress):
    print("from Python")
    ctypes.CDLL(None).printf(b"from C")
    return load_result({str(STORED)!r})

runner.run = noisy
main()
"""
    command = [sys.executable, "-c", script, "run", "footing", "--json", "--no-pictures"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["value"] == 100
    assert "from Python" in done.stderr
    assert "from C" in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="it signals a process group")
def test_ctrl_c_keeps_and_draws_the_steps_so_far(tmp_path):
    command = [*AGSFEM, "run", "trapdoor", "--json", "--set", "tolerance=1e-4"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True, **pipes) as process:
        next(line for line in process.stderr if line.startswith("step"))
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate(timeout=120)
    assert (process.returncode, json.loads(out)["status"]) == (1, "interrupted")
    assert "Traceback" not in err
    assert len(load_result(tmp_path / "trapdoor-result").steps) > 1
    assert {"mechanism.png", "load_curve.png", "report.html"} <= set(os.listdir(tmp_path / "trapdoor-result"))
