"""Holds the Cython sources to what linking them into one module would let slip.

Each must compile alone, so that its cimports are true, and those must keep to the layers in
pyproject.toml, as Python's imports do.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from Cython.Build import cythonize

import setup

SHADOW = Path("build/layers")
_IMPORT = re.compile(r"^ *from (tagfmt[\w.]*) c?import", re.MULTILINE)


def compile_each_alone() -> None:
    sources = [str(each) for each in setup.sources() if each.suffix == ".pyx"]
    cythonize(
        sources,
        build_dir="build/alone",
        compiler_directives=setup.DIRECTIVES,
        quiet=True,
        nthreads=os.cpu_count() or 1,
    )


def check_layers() -> None:
    """import-linter reads only Python, so it gets a copy with a stand-in for each Cython file."""
    shutil.rmtree(SHADOW, ignore_errors=True)
    package = Path("tagfmt")
    for source in (*package.rglob("*.py"), *package.glob("*/**/*.pyi"), *setup.sources()):
        text = source.read_text()
        if source.suffix != ".py":
            text = "".join(f"import {module}\n" for module in _IMPORT.findall(text))
        copy = SHADOW / source.with_suffix(".py")
        copy.parent.mkdir(parents=True, exist_ok=True)
        with copy.open("a") as file:
            file.write(text)
    linter = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    config = Path("pyproject.toml").resolve()
    sys.exit(subprocess.call([*linter, config], cwd=SHADOW))


if __name__ == "__main__":
    compile_each_alone()
    check_layers()
