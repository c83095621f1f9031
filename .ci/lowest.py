"""Prints pip constraints that hold each of the project's dependencies at its lower bound."""

import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [text for name, texts in project["optional-dependencies"].items() if name != "dev" for text in texts]
for requirement in map(Requirement, [*project["dependencies"], *extras]):
    bounds = [each.version for each in requirement.specifier if each.operator in (">=", "~=", "==")]
    if len(bounds) != 1:
        sys.exit(f"pyproject.toml: {requirement} needs exactly one lower bound")
    print(f"{requirement.name}=={bounds[0]}")
