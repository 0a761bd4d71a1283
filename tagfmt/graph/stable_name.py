"""vg's stable names for graphs (pggname), and how the graphs of two names are related."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

Relation = tuple[str, str]


class StableName(NamedTuple):
    name: str | None
    subgraphs: tuple[Relation, ...]
    """The first graph of each is a subgraph of the second."""
    translations: tuple[Relation, ...]
    """The first graph's coordinates can be translated to the second's."""

    @classmethod
    def of(cls, name: str | None, subgraphs: str, translations: str) -> StableName:
        """From lists written like `a,b;b,c`, as in GBZ."""
        return cls(name or None, _relations(subgraphs), _relations(translations))

    def leads_to(self, other: StableName, by_translation: bool) -> bool:
        """Whether alignments to this graph are alignments to the other too."""
        relations = {*self.subgraphs, *other.subgraphs}
        relations |= {*self.translations, *other.translations} if by_translation else set()
        following = defaultdict(list)
        for start, end in relations:
            following[start].append(end)
        reached, pending = set(), [self.name or ""]
        while pending:
            reached.add(name := pending.pop())
            pending += following.pop(name, ())
        return other.name in reached

    def is_cut_from(self, other: StableName) -> bool:
        """Whether the other graph's sequences are this one's segments."""
        return self.leads_to(other, by_translation=True) and not self.leads_to(other, False)


NO_STABLE_NAME = StableName(None, (), ())


def as_list(relations: Iterable[Relation]) -> str:
    return ";".join(map(",".join, relations))


def _relations(text: str) -> tuple[Relation, ...]:
    pairs = (each.partition(",") for each in text.split(";"))
    return tuple((first, second) for first, _, second in pairs if second)
