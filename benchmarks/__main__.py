import compileall
from collections.abc import Iterable
from pathlib import Path

import click
import tagfmt_cli

import tagfmt

from . import figures, pangenome, races, scale
from .inputs import Workspace

TABLES = [
    (races.COLUMNS, [race for race in races.RACES if race.can_run]),
    (figures.COLUMNS, figures.FIGURES + scale.FIGURES),
]


@click.command()
@click.option("--reads", default=1_000_000, show_default=True)
@click.option("--sequences", default=2_000_000, show_default=True, help="In the graph.")
@click.option(
    "--nodes",
    default=pangenome.HUMAN_NODES // 10,
    show_default=True,
    help=f"In the GBZ; the human pangenome has {pangenome.HUMAN_NODES}.",
)
@click.option("--repeats", default=5, show_default=True)
@click.option("--only", default="", metavar="TEXT", help="Just the jobs with this in their name.")
@click.option("--directory", default="build/benchmark", show_default=True, help="For the files.")
def main(reads: int, sequences: int, nodes: int, repeats: int, only: str, directory: str) -> None:
    """Print our time and peak memory beside a peer's, and then the figures that have no peer."""
    # As an installation does; otherwise every run could spend 60 ms compiling the source.
    for package in (tagfmt, tagfmt_cli):
        compileall.compile_dir(package.__path__[0], quiet=1)
    space = Workspace(Path(directory).resolve(), reads, sequences, nodes, repeats)
    for columns, entries in TABLES:
        if chosen := [each for each in entries if only.lower() in each.job.lower()]:
            _print_row(columns)
            _print_row("---" for _ in columns)
            for each in chosen:
                _print_row(each.row(space))
            print()


def _print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


main()
