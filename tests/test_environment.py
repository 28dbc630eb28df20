"""The three lists of dependencies must agree."""

import itertools
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_lock_pins_every_requirement_within_its_range():
    lines = (ROOT / "requirements.lock").read_text().lower().replace("_", "-").split()
    pins = dict(line.split("==") for line in lines)
    for requirement in map(
        Requirement,
        itertools.chain(PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()),
    ):
        assert pins[requirement.name] in requirement.specifier


def test_conda_gets_the_same_ranges():
    lines = (ROOT / "environment.yml").read_text().replace("pytorch", "torch").splitlines()
    listed = {line.strip("- ") for line in lines if ">=" in line}
    assert listed == {*PROJECT["dependencies"], f"python{PROJECT['requires-python']}"}
