from pathlib import Path

import click

from . import inputs
from .measure import race
from .races import RACES, Race


@click.command()
@click.option("--reads", default=2_000_000, show_default=True)
@click.option("--repeats", default=5, show_default=True)
@click.option("--only", default="", metavar="TEXT", help="Just the jobs with this in their name.")
@click.option("--directory", default="build/benchmark", show_default=True, help="For the files.")
def main(reads: int, repeats: int, only: str, directory: str) -> None:
    """Print our time and peak memory beside a peer's."""
    place = Path(directory, str(reads)).resolve()
    place.mkdir(parents=True, exist_ok=True)
    inputs.prepare(place, reads)
    print("| Job | Peer | Ours | Peer's | Speed | Target | Our memory | Peer's | Size |")
    print("| --- " * 9 + "|")
    for each in RACES:
        if only.lower() in each.job.lower():
            print("| " + " | ".join(_row(each, place, repeats)) + " |", flush=True)


def _row(each: Race, place: Path, repeats: int) -> list[str]:
    ours, peer = race([each.ours, each.peer], place, repeats)
    speed = peer.seconds / ours.seconds
    size = ""
    if "ours.bam" in each.ours and "peer.bam" in each.peer:
        size = (
            f"{(place / 'ours.bam').stat().st_size / (place / 'peer.bam').stat().st_size - 1:+.1%}"
        )
    return [
        each.job,
        "`"
        + " ".join(word for word in each.peer.split(" -o ")[0].split() if "." not in word)
        + "`",
        f"{ours.seconds:.2f} s",
        f"{peer.seconds:.2f} s",
        f"{speed:.2f}x",
        f"{each.target:.2g}x{'' if speed >= each.target else ', missed'}" if each.target else "",
        f"{ours.megabytes:.0f} MB",
        f"{peer.megabytes:.0f} MB",
        size,
    ]


main()
