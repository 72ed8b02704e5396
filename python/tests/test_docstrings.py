"""The examples of the docstrings run."""

import doctest
import importlib
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import geospanner as gs

MODULES = [gs.__name__, *(it.name for it in pkgutil.iter_modules(gs.__path__, "geospanner."))]


@pytest.mark.parametrize("name", MODULES)
def test_examples(name):
    names = {"gs": gs, "np": np, "Path": Path}
    assert doctest.testmod(importlib.import_module(name), globs=names).failed == 0


@pytest.mark.parametrize("name", gs.__all__)
def test_every_public_name_is_documented(name):
    public = getattr(gs, name)
    members = vars(public) if isinstance(public, type) else {}
    own = [it for key, it in members.items() if not key.startswith("_") and it is not None]
    assert all(it.__doc__ for it in [public, *own])
