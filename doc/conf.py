"""Sphinx settings for the manual."""

import sys
from pathlib import Path

sys.path[:0] = [str(Path(__file__).parent), str(Path(__file__).parents[1])]

from sage_halfopen import __version__  # noqa: E402

project = "sage_halfopen"
author = "The sage_halfopen developers"
project_copyright = f"2026, {author}"
release = __version__

# MathJax is copied into the manual, so that it typesets without a network.
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx-mathjax-offline", "picture"]
default_role = "math"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
exclude_patterns = ["_build"]
html_theme = "furo"
mathjax3_config = {
    "tex": {"macros": {"ZZ": r"\mathbb{Z}", "QQ": r"\mathbb{Q}", "RR": r"\mathbb{R}"}}
}


def drop_tests(app, what, name, member, options, lines):
    """Leave out a docstring's last block if that is ``TESTS``, which teaches nothing."""
    if "TESTS::" in lines:
        del lines[lines.index("TESTS::") :]


def setup(app):
    app.connect("autodoc-process-docstring", drop_tests)


# Most of the bibliography is cited from inner modules. A test checks that no citation is missing.
suppress_warnings = ["ref.citation"]
