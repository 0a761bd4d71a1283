"""Each recipe runs, and gives the reads that the line which it replaces does."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import tagfmt
from tests.files import CHECKOUT, FIXTURES, content, record_lines, write_lines
from tests.tools import PATIENCE

RECIPES = re.findall(
    r"^\| (.*) \| `(.*)` \| `(tagfmt .*)` \|$", (CHECKOUT / "docs/recipes.md").read_text(), re.M
)
OUTPUT = re.compile(r"\bout\.\w+")


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = shutil.copytree(FIXTURES / "giraffe", tmp_path_factory.mktemp("recipes") / "inputs")
    (folder / "reads.gaf").write_bytes(content(folder / "reads.gaf.gz"))
    for name in ("reads.bam", "lane1.bam", "lane2.bam"):
        tagfmt.sort(folder / "reads.gam", folder / name, graph=folder / "graph.gbz")
    tagfmt.sort(folder / "reads.gaf", folder / "sorted.gaf.gz", write_index=True)
    names = [line.split("\t")[0] for line in record_lines(folder / "reads.gaf")]
    write_lines(folder / "names.txt", names[5:20])
    write_lines(folder / "targets.bed", ["chr1\t100\t400"])
    return folder


def shell(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = subprocess.run(
        command.replace("GRCh38", "REF"), shell=True, cwd=folder, capture_output=True,
        env={**os.environ, "PATH": path}, timeout=PATIENCE, check=False,
    )  # fmt: skip
    assert result.returncode == 0, result.stderr
    return result.stdout


def names_of(path):
    if path.suffix == ".fq":
        return Counter(path.read_text().splitlines()[::4])
    tagfmt.view(path, table := path.with_suffix(".tsv"), columns="qname,mapq")
    return Counter(record_lines(table))


@pytest.mark.parametrize(("task", "theirs", "ours"), RECIPES, ids=[each[0] for each in RECIPES])
def test_a_recipe(task, theirs, ours, inputs, tmp_path):
    folder = shutil.copytree(inputs, tmp_path / "here")
    printed = shell(ours, folder)
    written = re.search(r" -[o1] (\S+)", ours)
    assert printed.strip() if not written else (folder / written[1]).stat().st_size > 28
    if (output := OUTPUT.search(ours)) and shutil.which(theirs.split()[0]):
        found = names_of(folder / output[0])
        (folder / output[0]).unlink()
        shell(theirs, folder)
        assert found == names_of(folder / output[0]) != Counter()


def test_every_row_is_a_recipe():
    assert len(RECIPES) == (CHECKOUT / "docs/recipes.md").read_text().count("| `tagfmt ") > 30
