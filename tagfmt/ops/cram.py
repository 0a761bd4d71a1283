"""Reading and writing CRAM within a job, with the job's graph as the reference."""

import os
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack, closing

from tagfmt.errors import UsageError
from tagfmt.formats.cram import Samtools, check_ending
from tagfmt.formats.header import Header
from tagfmt.formats.source import Origin, Source
from tagfmt.graph.choice import Words
from tagfmt.graph.export import encode_fasta
from tagfmt.graph.store import Graph
from tagfmt.io import bgzf
from tagfmt.io.input import Input
from tagfmt.io.output import Output, naming_errors
from tagfmt.io.pool import Pool
from tagfmt.io.spill import spooled
from tagfmt.io.stream import Stream
from tagfmt.projection.references import index_references, match_references


class Cram:
    def __init__(
        self, stack: ExitStack, pool: Pool, graph: Graph | None, contigs: Words | None
    ) -> None:
        self._stack = stack
        self._pool = pool
        self._graph = graph
        self._contigs = contigs

    def decode(self, file: Input) -> None:
        """Make a CRAM input's stream give BAM."""
        path = os.path.abspath(
            file.path if file.size is not None else spooled(file.stream, self._stack)
        )
        check_ending(path, file.name)
        file.is_cram = True
        reference = []
        if self._graph:
            self._read_through(file, ["-H", path])
            reference = self._reference(Source(file))
        self._read_through(file, [*reference, path])

    def encoder(self, output: Output, header: Header) -> Samtools:
        """What is written to it as BAM reaches `output` as CRAM."""
        origin = Origin(output.name, "bam", header)
        if origin.references and not self._graph:
            raise UsageError("writing CRAM needs the reference; use convert, and pass it with -g")
        arguments = [
            "view",
            "--no-PG",
            "-C",
            "-@",
            str(self._pool.threads),
            *self._reference(origin),
            "-",
        ]
        return self._stack.enter_context(closing(Samtools(output.name, arguments, output.fileno())))

    def write_index(self, path: str, name: str, output: Output) -> None:
        with closing(Samtools(name, ["index", os.path.abspath(path)], output.fileno())) as samtools:
            samtools.finish()

    def _read_through(self, file: Input, arguments: Sequence[str]) -> None:
        view = Samtools(
            file.name, ["view", "--no-PG", "-u", "-@", str(self._pool.threads), *arguments]
        )
        blocks = bgzf.blocks(self._stack.enter_context(closing(view)).pieces())
        file.stream = Stream(data for _, data in bgzf.inflate(blocks, self._pool))

    def _reference(self, origin: Origin) -> list[str]:
        graph = self._graph
        if not (graph and origin.references):
            return []
        contigs = match_references(origin, graph, self._contigs)
        index = index_references(origin, graph, contigs, self._pool)
        if _is_usable_fasta(graph.name):
            return ["-T", os.path.abspath(graph.name)]
        path = os.path.join(
            self._stack.enter_context(tempfile.TemporaryDirectory(prefix="tagfmt-")), "ref.fa"
        )
        records = [
            (each.name, each.length if contig else 0)
            for each, contig in zip(origin.references, contigs, strict=True)
        ]
        with naming_errors(path), open(path, "wb") as fasta:
            fasta.writelines(encode_fasta(index, records))
        return ["-T", path]


def _is_usable_fasta(path: str) -> bool:
    """samtools records the reference's path in the CRAM, so the user's own file is best."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        is_plain = file.read(1) == b">"
    return is_plain and (
        os.path.isfile(f"{path}.fai") or os.access(os.path.dirname(path) or ".", os.W_OK)
    )
