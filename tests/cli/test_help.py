"""--help has its options in sections, and ends with examples that run."""

import re
import shlex
import shutil

import pytest
from click.testing import CliRunner
from tagfmt_cli import main

import tagfmt
from tests.files import FIXTURES
from tests.tools import run

GROUPS = {(): main, ("graph",): main.commands["graph"]}
COMMANDS = [
    (*words, name)
    for words, group in GROUPS.items()
    for name, command in group.commands.items()
    if not command.hidden
]


def help_of(words):
    return CliRunner().invoke(main, [*words, "--help"], terminal_width=78).output


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """Files of the names that the examples use."""
    folder = shutil.copytree(FIXTURES / "giraffe", tmp_path_factory.mktemp("help") / "inputs")
    for name in ("reads.tag", "truth.tag", "reads.bam", "lane1.bam", "lane2.bam"):
        order = "position" if name.endswith("bam") else None
        tagfmt.convert(folder / "reads.gam", folder / name, graph=folder / "graph.gbz", sort=order)
    tagfmt.sort(folder / "reads.gaf.gz", folder / "sorted.gaf.gz")
    return folder


@pytest.mark.parametrize("words", [(), *COMMANDS], ids=" ".join)
def test_help_ends_with_examples_that_run(words, inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "here"))
    examples = re.split(r"\nExamples?:\n", help_of(words))[1].splitlines()
    assert examples
    for example in examples:
        program, *arguments = shlex.split(example.replace("GRCh38", "REF"))
        assert (program, *arguments[: len(words)]) == ("tagfmt", *words)
        result = run(*arguments)
        assert result.returncode == 0, result.stderr


def test_options_are_in_sections():
    titles, *_ = zip(
        *(sections := re.findall(r"(?m)^(\w+):\n((?:  .*\n)+)", help_of(["view"]))), strict=True
    )
    assert titles == (
        "Options", "Input", "Selection", "Projection", "Output", "Resources", "Examples"
    )  # fmt: skip
    for (_, text), option in zip(
        sections, ["-c", "-g", "-q", "--contigs", "-o", "-@"], strict=False
    ):
        assert re.search(rf"(?m)^  {option}\b", text) or f"  {option}," in text


@pytest.mark.parametrize("words", GROUPS, ids=" ".join)
def test_no_summary_is_cut_off(words):
    listed = " ".join(help_of(words).partition("Commands:")[2].split())
    for command in GROUPS[words].commands.values():
        assert command.hidden or f"{command.name} {command.help.splitlines()[0]}" in listed


@pytest.mark.parametrize("command", ["view", "stats", "depth"])
def test_a_second_file_is_told_from_a_region(command):
    result = run(command, FIXTURES / "reads.sam", FIXTURES / "messy.tag")
    assert result.returncode == 2
    assert "takes one file" in result.stderr
