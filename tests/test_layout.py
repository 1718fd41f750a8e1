"""The shape of the package: its layers, its docstrings, and what its import loads."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import sage_halfopen

ROOT = Path(sage_halfopen.__file__).parent
LAYERS = ["support", "engines", "rings", "geometry", "surveys"]


def test_no_import_points_upward():
    assert {path.parent.name for path in ROOT.glob("*/*.py")} == set(LAYERS)
    for path in ROOT.glob("*/**/*.py"):
        parts = path.relative_to(ROOT).parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                below = LAYERS[: LAYERS.index(parts[0])]
                assert node.module.split(".")[0] in below, f"{path} imports {node.module}"


@pytest.mark.parametrize("name", sage_halfopen.__all__)
def test_public_names_have_examples(name):
    x = getattr(sage_halfopen, name)
    documented = [x]
    for cls in getattr(x, "__mro__", ()):
        if cls.__module__.startswith("sage_halfopen"):
            documented += [f for n, f in vars(cls).items() if inspect.isfunction(f) and n[0] != "_"]
    assert [f for f in documented if "sage: " not in (f.__doc__ or "")] == []


def test_the_import_loads_nothing_heavy():
    code = (
        "import sys, sage.all; before = set(sys.modules); from sage_halfopen import *; "
        "print(*set(sys.modules) - before)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "sage_halfopen.rings.elements" in loaded
    heavy = ("numpy", "matplotlib", "sympy", "tqdm", "sage.plot", "sage.geometry", "sage.symbolic")
    assert [name for name in loaded if name.startswith(heavy)] == []
