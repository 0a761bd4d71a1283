"""The values of optional fields, and what base modifications and flow qualities say."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from tagfmt.errors import DataError

Value = int | float | str | bytes | tuple[int, ...] | tuple[float, ...]
GraphBase = tuple[int, int, str]
"""A sequence ID, an offset and a strand."""

_MODIFICATIONS = re.compile(r"([ACGTUN])([-+])([a-zA-Z]+|[0-9]+)[.?]?((?:,[0-9]{1,18})*)")


class ModifiedBase(NamedTuple):
    """One call from MM and ML. All of it is about the read as it was sequenced."""

    position: int
    base: str
    strand: str
    """Plus for a modification of the base itself, minus for one of the base opposite."""
    code: str
    """A letter such as "m", or a ChEBI number."""
    probability: float | None
    """The middle of the range that ML gives; None without ML."""
    graph_base: GraphBase | None


class Homopolymer(NamedTuple):
    """A run of one base in an Ultima read as it was sequenced."""

    position: int
    base: str
    length: int
    errors: dict[int, float]
    """The probability that the true length is another, by that length."""
    missed_flow: float | None
    """The probability that a neighbouring flow was wrongly called empty; None without t0."""


def parse_value(field: str) -> Value:
    kind, text = field[3:4], field[5:]
    if kind == "B":
        numbers = text.split(",")[1:]
        return tuple(map(float, numbers)) if text.startswith("f") else tuple(map(int, numbers))
    if kind == "H":
        return bytes.fromhex(text)
    return int(text) if kind == "i" else float(text) if kind == "f" else text


def decode_modifications(
    tags: Mapping[str, Value],
    seq: str,
    graph_bases: Sequence[GraphBase | None],
    is_hard_clipped: bool,
) -> list[ModifiedBase]:
    listing, likelihoods = tags.get("MM", tags.get("Mm")), tags.get("ML", tags.get("Ml"))
    if listing is None:
        return []
    if tags.get("MN", None if is_hard_clipped else len(seq)) != len(seq):
        made_for = f"{tags['MN']!r} bases (MN)" if "MN" in tags else "bases that are hard-clipped"
        raise DataError(f"MM was written for {made_for}, and SEQ has {len(seq)}; call them again")
    calls = [call for item in str(listing).split(";") if item for call in _calls(item, seq)]
    if likelihoods is not None and not (
        isinstance(likelihoods, tuple) and len(likelihoods) == len(calls)
    ):
        raise DataError(f"ML does not have one value for each of the {len(calls)} calls in MM")
    found = (
        ModifiedBase(
            position,
            seq[position],
            strand,
            code,
            (likelihoods[number] + 0.5) / 256 if likelihoods else None,
            graph_bases[position],
        )
        for number, (position, strand, code) in enumerate(calls)
    )
    return sorted(found, key=lambda call: call.position)


def _calls(item: str, seq: str) -> Iterator[tuple[int, str, str]]:
    match = _MODIFICATIONS.fullmatch(item)
    if not match:
        raise DataError(f"{item[:40]!r} in MM is not like C+m,1,3")
    base, strand, codes, skips = match.groups()
    candidates = [at for at, own in enumerate(seq) if base in ("N", own) or base + own == "UT"]
    for count in accumulate(int(skip) + 1 for skip in skips.split(",")[1:]):
        if count > len(candidates):
            raise DataError(f"MM counts {count} of {base}, and the read has {len(candidates)}")
        for code in [codes] if codes.isdigit() else codes:
            yield candidates[count - 1], strand, code


def decode_homopolymers(
    seq: str, qual: str | None, shifts: Value | None, missed: Value | None
) -> list[Homopolymer]:
    """Each base gives, in QUAL, a share of the chance that its run's length is off by its tp."""
    if qual is None or not isinstance(shifts, tuple) or len(shifts) != len(seq):
        raise DataError("flow errors need QUAL, and a tp:B:c field with a value for each base")
    if missed is not None and not (isinstance(missed, str) and len(missed) == len(seq)):
        raise DataError("t0 does not have a value for each base")
    runs, start = [], 0
    for base, repeats in groupby(seq):
        length = sum(1 for _ in repeats)
        errors: dict[int, float] = {}
        for at in range(start, start + length):
            if shifts[at]:
                other = length + int(shifts[at])
                errors[other] = errors.get(other, 0) + _probability(qual[at])
        runs.append(
            Homopolymer(
                start, base, length, errors, _probability(missed[start]) if missed else None
            )
        )
        start += length
    return runs


def _probability(quality: str) -> float:
    return float(10 ** ((33 - ord(quality)) / 10))
