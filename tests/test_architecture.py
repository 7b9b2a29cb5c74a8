"""Imports go one way, and Sage comes in at one place."""

import ast
from collections import Counter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "sage_precbounds"
#: A module may import from its own folder, and from the layers before its own.
LAYERS = [
    {"_version", "errors", "progress"},
    {"_sage", "limits"},
    {"numbers"},
    {"equations"},
    {"formulas"},
    {"scales"},
    {"formal"},
    {"levinson"},
    {"recessive", "reduction"},
    {"definitions"},
    {"upper", "continuation"},
    {"expansions"},
    {"solution"},
    {"exact"},
    {"claims"},
    {"series", "certificates"},
    {"inputs"},
    {"enclosures"},
    {"results"},
    {"bounds"},
    {"pages"},
    {"api"},
    {"__init__"},
    {"web"},
    {"cli"},
    {"__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
FILES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))


def imports(file):
    """Yield the dotted name of everything that a file imports, as a list."""
    for node in ast.walk(ast.parse((PACKAGE / file).read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = ["sage_precbounds", *file.parts][: -node.level] if node.level else []
            base += node.module.split(".") if node.module else []
            yield from ([*base, alias.name] for alias in node.names)


@pytest.mark.parametrize("file", FILES, ids=str)
def test_imports_go_one_way(file):
    own = file.parts[0].removesuffix(".py")
    for top, *rest in imports(file):
        assert top != "sage" or own == "_sage"
        assert top != "ore_algebra" or own == "inputs"
        if top == "sage_precbounds" and rest[0] != own:
            assert LEVEL.get(rest[0], LEVEL["__init__"]) < LEVEL[own], rest


def test_no_two_classes_share_a_name():
    trees = (ast.parse((PACKAGE / file).read_text("utf-8")) for file in FILES)
    names = Counter(n.name for tree in trees for n in tree.body if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
