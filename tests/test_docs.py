"""The examples in the manual run, and its links lead somewhere."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tagfmt
from tests.files import CHECKOUT, FIXTURES
from tests.tools import PATIENCE, run

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]
OUTSIDE_TOOLS = ("samtools", "bcftools", "PicardCommandLine")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.fixture
def run_beside_fixtures(tmp_path):
    for folder in (FIXTURES, CHECKOUT / "workflow"):
        shutil.copytree(folder, tmp_path / folder.name)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run_there(*command):
        options = {"cwd": tmp_path, "env": {**os.environ, "PATH": path}, "timeout": 3 * PATIENCE}
        return subprocess.run(command, capture_output=True, text=True, check=False, **options)

    return run_there


@pytest.mark.parametrize("page", pages_with("console"))
def test_the_commands_run(page, run_beside_fixtures):
    text = "".join(blocks(page, "console")).replace("\\\n", " ")
    script = "\n".join(line[2:] for line in text.splitlines() if line.startswith("$ "))
    if "snakemake" in script and not importlib.util.find_spec("snakemake"):
        script = script[: script.index("snakemake")]  # an optional extra
    for tool in OUTSIDE_TOOLS:
        if tool in script and not shutil.which(tool):
            pytest.skip(f"{tool} is not on PATH")
    result = run_beside_fixtures("bash", "-e", "-x", "-o", "pipefail", "-c", script)
    assert result.returncode == 0, result.stderr
    if page.name == "giraffe.md":
        assert re.findall("^chr.*", result.stdout, re.M) == re.findall("^chr.*", text, re.M) != []


@pytest.mark.parametrize("page", pages_with("python"))
def test_the_python_runs(page, run_beside_fixtures):
    result = run_beside_fixtures(sys.executable, "-c", "\n".join(blocks(page, "python")))
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).replace(" ", "-").lower() for each in headings
            ]


def test_help_imports_nothing_heavy():
    script = "import sys, tagfmt_cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert {"tagfmt.pipeline", "deflate", "networkx", "matplotlib", "numpy"}.isdisjoint(
        loaded.stdout.split()
    )


def test_the_shell_completes_commands(monkeypatch):
    monkeypatch.setenv("_TAGFMT_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", "tagfmt va")
    monkeypatch.setenv("COMP_CWORD", "1")
    assert run().stdout.decode().split() == ["plain,validate"]


def test_every_public_name_is_there_and_explains_itself():
    for name in tagfmt.__all__:
        assert getattr(tagfmt, name).__doc__, name
    assert not hasattr(tagfmt, "Job")
