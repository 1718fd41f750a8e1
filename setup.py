"""Install sage_halfopen. Sage is not a requirement: an existing one must not be overwritten."""

import re
from pathlib import Path

from setuptools import find_packages, setup

HERE = Path(__file__).parent
SOURCE = (HERE / "sage_halfopen" / "__init__.py").read_text(encoding="utf-8")

setup(
    name="sage_halfopen",
    version=re.search(r'__version__ = "(.+)"', SOURCE).group(1),
    description="Exact lattice point counts at every real dilation, for SageMath",
    long_description=(HERE / "README.rst").read_text(encoding="utf-8"),
    long_description_content_type="text/x-rst",
    author="The sage_halfopen developers",
    license="GPL-2.0-or-later",
    packages=find_packages(include=["sage_halfopen*"]),
    python_requires=">=3.9",
    install_requires=["tqdm"],
    extras_require={
        "passagemath": ["passagemath-standard>=10.8,<10.9"],
        "test": ["pytest", "hypothesis", "pynormaliz", "dask[distributed]"],
        "normaliz": ["pynormaliz"],
        "dask": ["dask[distributed]"],
        "latte": ["passagemath-latte-4ti2>=10.8,<10.9"],
        "peers": ["passagemath-latte-4ti2>=10.8,<10.9", "islpy-barvinok"],
        "benchmark": ["passagemath-latte-4ti2>=10.8,<10.9", "pynormaliz", "islpy-barvinok"],
        "doc": ["sphinx", "furo", "sphinx-mathjax-offline"],
        "notebook": ["notebook", "nbclient"],
        "dist": ["build"],
        "lint": ["ruff>=0.17,<0.18", "mypy>=2.5,<3"],
    },
    classifiers=[
        "Intended Audience :: Science/Research",
        "Programming Language :: Python :: 3",
        "Topic :: Scientific/Engineering :: Mathematics",
    ],
)
