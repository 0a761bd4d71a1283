"""Graphs whose links overlap. A *handle* is `(id, strand)`."""

from collections import Counter
from dataclasses import dataclass

from .sequences import OTHER_STRAND, letter, path_bases


def turned(handle):
    return handle[0], OTHER_STRAND[handle[1]]


@dataclass
class Assembly:
    graph: dict
    links: list
    """Each `(handle, handle, overlap)`, as the file lists them."""

    def exits(self, handle):
        """Return each `(handle, overlap)` that can follow."""
        ahead = {(b, overlap) for a, b, overlap in self.links if a == handle}
        behind = {(turned(a), overlap) for a, b, overlap in self.links if turned(b) == handle}
        return sorted(ahead | behind)

    def only_exit(self, handle):
        """Return that to a handle's one neighbour, with the shortest overlap; or None."""
        exits = self.exits(handle)
        return exits[0] if len({target for target, _ in exits}) == 1 else None

    def bases(self, handle):
        return path_bases([(handle[0], 0, len(self.graph[handle[0]]), handle[1])])

    def lay_out(self, walk):
        """Return where each segment starts, for a walk of `(handle, overlap with the last)`."""
        laid, end = [], 0
        for handle, overlap in walk:
            laid.append((end - overlap, handle))
            end += len(self.graph[handle[0]]) - overlap
        return laid

    def line(self, walk):
        """Return a walk's oriented bases, with the later segment's copy of each overlap."""
        bases = []
        for start, handle in self.lay_out(walk):
            bases[start:] = self.bases(handle)
        return bases

    def spelling(self, walk):
        return "".join(letter(self.graph, base) for base in self.line(walk))

    def depths(self, walk, positions):
        """Count some positions of a walk on its segments, and on those that it cannot avoid."""
        laid = self.lay_out(walk)
        while (ahead := self.only_exit(laid[-1][1])) and laid[-1][0] <= max(positions):
            (handle, overlap), (start, last) = ahead, laid[-1]
            laid.append((start + len(self.graph[last[0]]) - overlap, handle))
        while (behind := self.only_exit(turned(laid[0][1]))) and (
            laid[0][0] + behind[1] > min(positions)
        ):
            handle, overlap = behind
            laid.insert(0, (laid[0][0] + overlap - len(self.graph[handle[0]]), turned(handle)))
        return Counter(
            base[:2]
            for start, handle in laid
            for at, base in enumerate(self.bases(handle), start)
            if at in positions
        )

    def gfa(self):
        return [
            *(f"S\t{id}\t{bases}" for id, bases in self.graph.items()),
            *(f"L\t{a[0]}\t{a[1]}\t{b[0]}\t{b[1]}\t{overlap}M" for a, b, overlap in self.links),
        ]
