"""What is imported is declared, so that an install never leans on another package's dependencies."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest

from tests.support.reference import ROOT


def _normal(requirement):
    return re.sub(r"[_.]", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def _imported(folder):
    for file in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(("project", "package"), [(".", "service/catchment"), ("excel_addin", "catchment_excel")])
def test_each_imported_package_is_a_declared_dependency(project, package):
    requirements = tomllib.loads((ROOT / project / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    declared, providers, folder = set(map(_normal, requirements)), packages_distributions(), ROOT / project / package
    imported = set(_imported(folder)) - sys.stdlib_module_names - {folder.name}
    assert imported
    assert [name for name in imported if not declared & set(map(_normal, providers.get(name, [name])))] == []
