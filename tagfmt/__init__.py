"""Normalise, sort, convert and compare graph alignments in the TAG format.

The names in `__all__` are the whole public API; every submodule is private.
"""

import importlib
import os
import re

importlib.import_module("tagfmt._compiled")  # after which each .pyx is there by its own name

with open(f"{os.path.splitext(__file__)[0]}.pyi", encoding="utf-8") as _stub:
    _MODULES = {
        name: module for module, name in re.findall(r"from (\S+) import (\w+)", _stub.read())
    }

__all__ = sorted(_MODULES)


def __getattr__(name: str) -> object:
    """A name is imported when it is first used, so that a command pays only for its own code."""
    if name not in _MODULES:
        raise AttributeError(f"module 'tagfmt' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(_MODULES[name]), name)
    return value


def __dir__() -> list[str]:
    return __all__
