"""Runs vector_loops.c on this processor; `make test-arm` runs it on an emulated one."""

import re
from pathlib import Path

import pytest

from tests.files import CHECKOUT
from tests.tools import outside

SKIPPED = 77
MEMORY, PROJECTION = CHECKOUT / "tagfmt/io/memory", CHECKOUT / "tagfmt/projection"


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("vectors") / "vector_loops"
    source = Path(__file__).with_name("vector_loops.c")
    outside("cc", "-O2", "-funsigned-char", "-I", MEMORY, "-I", PROJECTION, source, "-o", path)
    return path


@pytest.mark.parametrize("width", [16, 32])
def test_each_vector_loop_agrees_with_its_plain_version(program, width, monkeypatch):
    monkeypatch.setenv("TAGFMT_VECTOR_BYTES", str(width))
    result = outside(program, width, check=False)
    if result.returncode == SKIPPED:
        pytest.skip(result.stdout)
    assert result.returncode == 0, result.stdout
    loops = re.findall(r"TRY_VECTORS\(n[^,]*, (\w+)", (MEMORY / "simd.h").read_text())
    assert loops and {*loops} <= {*re.findall(r"(\w+): agrees", result.stdout)}
