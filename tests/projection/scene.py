"""Small graphs, and reads that walk them."""

import random
from itertools import pairwise

import tagfmt
from tests import generate, oracle
from tests.files import record_lines, sam_records, write_lines
from tests.graph.support import exact_read, write_gfa
from tests.oracle import flags


def bases(size, seed=0):
    return generate.bases(random.Random(f"{size} {seed}"), size)


def other_than(base):
    return "A" if base != "A" else "C"


LEFT, RIGHT = bases(399) + "T", "T" + bases(399, 1)


class Scene:
    """A graph whose segments are numbered from 1, and reads that are lists of its steps.

    A step is a segment, negative in reverse, or `(segment, start, stop)` along its own strand.
    """

    def __init__(self, directory, is_turned):
        self.directory, self.is_turned = directory, is_turned

    def lay(self, segments, *walks, contigs=None):
        """The first walk is the reference, unless there are `contigs`, as W lines."""
        self.graph = dict(enumerate(segments, 1))
        links = {pair for walk in walks for pair in pairwise(walk)}
        self.path = write_gfa(
            self.directory,
            *(f"S {number} {each}" for number, each in self.graph.items()),
            *(f"L {abs(a)} {'+-'[a < 0]} {abs(b)} {'+-'[b < 0]} 0M" for a, b in sorted(links)),
            *(contigs or [f"W R 0 c 0 * {''.join(f'>{step}' for step in walks[0])}"]),
        )

    def _tuple(self, step, is_turned):
        segment, start, stop = step if isinstance(step, tuple) else (step, 0, None)
        size = len(self.graph[abs(segment)])
        stop = size if stop is None else stop
        offset = start if segment > 0 else size - stop
        return f"{abs(segment)}:{offset}:{stop - start}:{'+-'[(segment < 0) != is_turned]}"

    def read(self, steps, is_turned, **details):
        path = ",".join(self._tuple(step, is_turned) for step in steps[:: -1 if is_turned else 1])
        return exact_read(self.graph, path, **details)

    def project(self, reads, **options):
        tag, sam = write_lines(self.directory / "in.tag", reads), self.directory / "out.sam"
        self.summary = tagfmt.convert(tag, sam, graph=self.path, **options)
        tagfmt.convert(sam, self.directory / "back.tag", graph=self.path)
        assert record_lines(self.directory / "back.tag") == list(map(str, reads))
        return sam_records(sam)

    def records(self, *steps, **options):
        return self.project([self.read(steps, self.is_turned)], **options)

    def cigars(self, *steps, **options):
        return sorted(each.cigar_text for each in self.records(*steps, **options))

    def pair(self, forward, backward, **options):
        """Of a proper pair: the record of the read that runs along its steps, and the other's."""
        order = [(forward, False), (backward, True)][:: -1 if self.is_turned else 1]
        reads = [
            self.read(*each, bits=flags.PAIRED | flags.PROPER, number=number)
            for number, each in enumerate(order)
        ]
        records = self.project(oracle.normalized(reads, self.graph), **options)
        return records[:: -1 if self.is_turned else 1]
