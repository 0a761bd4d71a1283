"""Valid inputs to start from: the fixtures, reads drawn from them, and what those convert to."""

import gzip
from dataclasses import replace
from functools import cache
from itertools import groupby
from pathlib import Path
from random import Random

import tagfmt
from fuzz import FIXTURES
from tagfmt import Alignment, SideGraph, Step

GRAPHS = {
    "linear": "ref.fa",
    "pangenome": "graph.gfa",
    "stable": "stable.gfa",
    "side": "side_graph.sql",
    "assembly": "overlaps.gfa",
}
_HEADER = "@HD\tVN:1.0\n@RG\tID:run1\tPL:ULTIMA\tSM:sample\n@CO\tA comment\n"
_FIELDS = (
    "RG:Z:run1 AS:i:-40000 XA:A:x XF:f:-1.5e-3 XH:H:1AE3 XI:i:4000000000 XS:i:200",
    "Xc:B:c,-1,2 XC:B:C,255 Xs:B:s,-300 XT:B:S,65535 Xi:B:i,-70000 XU:B:I,7 Xf:B:f,0.5,1e9",
    "OQ:Z:{qual} E2:Z:{seq} CT:Z:+;gene;a=b PT:Z:1;4;+;exon|5;9;-;site",
    "MM:Z:N+m?,1,3;N-76792,0; ML:B:C,200,10,128 MN:i:{length}",
    "RG:Z:run1 tp:B:c{shifts} t0:Z:{qual}",
    "",
)
_COMPLEMENTS = str.maketrans("ACGT", "TGCA")


@cache
def graph(name: str) -> SideGraph:
    return SideGraph.load(FIXTURES / GRAPHS[name])


def fixture(name: str) -> bytes:
    return (FIXTURES / name).read_bytes()


@cache
def drawn_reads(name: str, fragments: int = 24) -> str:
    """The path of a TAG file of reads on one of the graphs, not in canonical form."""
    rng, drawer = Random(name), _Drawer(graph(name))
    lines = (line for number in range(fragments) for line in drawer.fragment(rng, f"r{number}"))
    path = Path(f"drawn-{name}-{fragments}.tag")
    path.write_text(_HEADER + "".join(f"{line}\n" for line in lines))
    return str(path)


def converted(source: str | Path, format: str, name: str, **options: object) -> bytes:
    """Without BGZF."""
    options = {"graph": graph(name), "keep_tags": True, "threads": 1, "no_pg": True, **options}
    tagfmt.convert(source, "seed", format=format, **options)
    data = Path("seed").read_bytes()
    return gzip.decompress(data) if format == "bam" else data


def in_pieces(text: bytes) -> list[bytes]:
    """Two fragments to a piece, so that a mutation is seldom hidden behind an earlier fault."""
    lines = text.splitlines(keepends=True)
    header = b"".join(line for line in lines if line.startswith(b"@"))
    records = (line for line in lines if not line.startswith(b"@"))
    groups = [b"".join(each) for _, each in groupby(records, lambda line: line.split(b"\t")[0])]
    return [header + b"".join(groups[at : at + 2]) for at in range(0, len(groups), 2)]


class _Drawer:
    def __init__(self, graph: SideGraph) -> None:
        self._graph = graph
        self._steps = graph.to_networkx(oriented=True)

    def fragment(self, rng: Random, name: str) -> list[Alignment]:
        roles = rng.choice(
            (
                [(None, 0)],
                [(None, 16)],
                [(0, 3), (1, 19)],
                [(0, 1), (1, 5)],
                [(0, 1), (1, 1), (2, 1)],
            )
        )
        primaries = [self._alignment(rng, name, number, flags) for number, flags in roles]
        return [*primaries, self._secondary(rng, primaries[0])] if rng.random() < 0.2 else primaries

    def _secondary(self, rng: Random, primary: Alignment) -> Alignment:
        """The start of the same read somewhere else, with however many mismatches that takes."""
        step = _part(self._walk(rng)[0], len(primary.seq) - 1, False)
        cigar = f"{step.length}M{len(primary.seq) - step.length}S"
        return replace(primary, flags=primary.flags | 256, path=[step], cigar=cigar, mapq=0)

    def _alignment(self, rng: Random, name: str, number: int | None, flags: int) -> Alignment:
        path = self._walk(rng)
        if rng.random() < 0.3:
            path += self._walk(rng)
        cigar, seq = _edited(rng, "".join(map(self._spell, path)))
        qual = "".join(rng.choices("#5:FI", k=len(seq)))
        shifts = "".join(rng.choices((",0", ",1", ",-1"), k=len(seq)))
        fields = rng.choice(_FIELDS).format(seq=seq, qual=qual, length=len(seq), shifts=shifts)
        place = ((), 0, "*") if flags & 4 else (path, rng.choice((60, 7.5)), cigar)
        return Alignment(name, number, flags, *place, None, seq, qual, tuple(fields.split()))

    def _walk(self, rng: Random) -> list[Step]:
        """Starts near the end of a sequence, where the joins are."""
        nodes = [rng.choice(sorted(self._steps))]
        while (following := sorted(self._steps[nodes[-1]])) and len(nodes) < rng.choice((2, 3)):
            nodes.append(rng.choice(following))
        if len(nodes) == 1:
            return [_part(nodes[0], rng.randint(20, 60), rng.random() < 0.5)]
        first, *middle, last = nodes
        return [_part(first, rng.randint(8, 30), True), *middle, _part(last, 20, False)]

    def _spell(self, step: Step) -> str:
        bases = self._graph.sequence(step.sequence)[step.offset : step.offset + step.length]
        return bases if step.strand == "+" else bases.translate(_COMPLEMENTS)[::-1]


def _part(step: Step, length: int, is_end: bool) -> Step:
    length = min(length, step.length)
    skipped = step.length - length if is_end == (step.strand == "+") else 0
    return step._replace(offset=step.offset + skipped, length=length)


def _edited(rng: Random, bases: str) -> tuple[str, str]:
    """A CIGAR and a read, for a path that spells `bases`."""
    if len(bases) < 12:
        return f"{len(bases)}M", bases
    at = rng.randint(2, len(bases) - 6)
    left, right = bases[:at], bases[at:]
    return rng.choice(
        (
            (f"{len(bases)}M", left + "N" + right[1:]),
            (f"{at}M2I{len(right)}M", left + left[-2:] + right),
            (f"{at}M3D{len(right) - 3}M", left + right[3:]),
            (f"{at}M4N{len(right) - 4}M", left + right[4:]),
            (f"3S{len(bases)}M1S", f"GAT{bases}C"),
        )
    )
