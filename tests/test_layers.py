"""Data flows one way, and so do imports."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import shiguchi

SOURCE = Path(shiguchi.__file__).parent
WORDS = {"text", "flags", "decision", "quantities", "units", "settings", "charts", "results"}
NUMERICS = WORDS | {"curves", "rating", "checks", "judge", "sides"}
ANALYSIS = NUMERICS | {"config", "files", "records", "models", "opensees", "analysis"}
MAY_IMPORT = {
    "text": set(),
    "flags": set(),
    "decision": set(),
    "quantities": {"text"},
    "units": {"text"},
    "settings": {"text"},
    "charts": {"text"},
    "curves": {"text"},
    "rating": {"text", "curves", "quantities"},
    "results": WORDS | {"curves", "rating"},
    "checks": NUMERICS - {"judge", "sides"},
    "sides": NUMERICS - {"judge"},
    "judge": NUMERICS,
    "api": NUMERICS,
    "config": WORDS | {"rating.criteria"},
    "files": WORDS | {"config"},
    "records": WORDS | {"config", "files", "curves.sampling", "curves.corrections"},
    "models": NUMERICS,
    "opensees": NUMERICS,
    "analysis": ANALYSIS,
    "reporting": WORDS | {"config", "curves", "rating"},
    "campaign": ANALYSIS | {"reporting"},
    "review": ANALYSIS | {"reporting", "campaign"},
    "cli": {"text", "reporting", "campaign", "review"},
    "__init__": {"api"},
    "__main__": {"cli", "campaign"},
}
ONLY_IN = {
    "snakemake": {"campaign"},
    "matplotlib": {"reporting"},
    "docx": {"reporting"},
    "flask": {"review"},
    "pathlib": MAY_IMPORT.keys() - {"curves", "rating", "checks", "judge", "sides", "models"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def against_the_flow(package, module):
    library, _, inner = module.partition(".")
    if library != "shiguchi":
        return package not in ONLY_IN.get(library, {package})
    allowed = MAY_IMPORT[package] | {package, "__version__"}
    return not any(f"{inner}.".startswith(f"{name}.") for name in allowed)


def test_every_import_follows_the_flow():
    found = [
        f"{path.relative_to(SOURCE)} imports {module}"
        for path in sorted(SOURCE.rglob("*.py"))
        if (package := path.relative_to(SOURCE).parts[0].removesuffix(".py")) != "bundle"
        for module in imports(path)
        if against_the_flow(package, module)
    ]
    assert found == []


@pytest.mark.parametrize(
    ("package", "module"),
    [("curves", "shiguchi.files.sheet"), ("analysis", "shiguchi.campaign.plan"), ("rating", "matplotlib")],
)
def test_an_import_against_the_flow_is_seen(package, module):
    assert against_the_flow(package, module)


def test_no_two_packages_may_import_each_other():
    needs = {
        name: {each.partition(".")[0] for each in allowed} - {name} for name, allowed in MAY_IMPORT.items()
    }
    assert {*TopologicalSorter(needs).static_order()} == MAY_IMPORT.keys()
