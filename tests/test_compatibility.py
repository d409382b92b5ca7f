"""Programs and notebooks written for the released commit keep working."""

import dataclasses
import inspect
import subprocess
from pathlib import Path
from pkgutil import resolve_name

import jupytext
import pytest
import running
import yaml

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "03001d2"
SURFACE = (ROOT / "tests" / "public_surface.txt").read_text(encoding="utf-8").splitlines()[1:]


def resolved(path):
    owner, _, name = path.rpartition(".")
    owner = resolve_name(owner)
    fields = dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else ()
    return name if name in [field.name for field in fields] else resolve_name(path)


def test_released_names_still_take_the_same_calls():
    for line in SURFACE:
        path, _, arguments = line.partition("(")
        found = resolved(path)
        if not arguments:
            continue
        released = inspect.signature(eval(f"lambda {arguments[:-1]}: None")).parameters
        current = {
            name: parameter.replace(annotation=parameter.empty)
            for name, parameter in inspect.signature(found).parameters.items()
        }
        assert {name: current.get(name) for name in released} == released, path
        by_position = [name for name, p in released.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
        assert list(current)[: len(by_position)] == by_position, path
        added = [p for name, p in current.items() if name not in released]
        assert all(p.default is not p.empty or p.kind is p.VAR_KEYWORD for p in added), path


def git(*arguments):
    try:
        return subprocess.check_output(["git", *arguments], cwd=ROOT, encoding="utf-8")
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"Not run: commit {RELEASE} is absent. It needs a full clone, and git.")


@pytest.mark.extended
@pytest.mark.parametrize("number", range(1, 21))
def test_a_released_chapter_still_runs(number, tmp_path, in_new_process):
    files = git("ls-tree", "-r", "--name-only", RELEASE, "book").splitlines()
    (chapter,) = (name for name in files if f"/{number:02}-" in name)
    parameters = yaml.safe_load(
        git("show", f"{RELEASE}:tests/parameters/{Path(chapter).stem}.yaml")
    )
    if "path" in parameters:
        (tmp_path / "games.csv").write_text(git("show", f"{RELEASE}:{parameters['path']}"), "utf-8")
        parameters["path"] = "games.csv"

    notebook = jupytext.reads(git("show", f"{RELEASE}:{chapter}"), fmt="myst")
    records = in_new_process(running.run, running.code_of(notebook, parameters), tmp_path)
    assert records
    assert not [record for record in records if record["passed"] is False]
