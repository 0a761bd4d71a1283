"""Ways to damage text and bytes. Each takes the data, and another input to borrow from."""

import re
from collections.abc import Callable
from random import Random

Mutation = Callable[[Random, bytes, bytes], bytes]

_POWERS = (4, 7, 8, 12, 14, 15, 16, 28, 29, 30, 31, 31, 31, 32, 62, 63, 63, 64)
_ODD_NUMBERS = b"-0 +1 007 0.5 1e9 1e39 1e-46 1e999 nan inf 0x10 . - 254.5".split()
_WORDS = (
    *(bytes([byte]) for byte in b"\t\n\r\0\x7f\x80\xff *=,:;|+-<>@#^~.{%MIDNSHPXacgtRBZf"),
    *(b"", b"\r\n", b"\xef\xbb\xbf", "\u00b2".encode(), "\u0663".encode(), "\u2028".encode()),
)
_NUMBER = rb"\d+"
_FIELD = rb"[^\t\n]+"
_TOKEN = rb"[A-Za-z]+|\d+|[^\t\n]"
_ITEM = rb"\d+[MIDNSHP=X]|[<>][^<>\t\n]+|[,;|][^,;|\t\n]+|\t[^\t\n]*|[-+*:=][a-zA-Z0-9]+"


def any_of(*mutations: Mutation) -> Mutation:
    return lambda rng, data, other: rng.choice(mutations)(rng, data, other)


def nearby_or_extreme(rng: Random, number: int) -> int:
    limit = (1 << rng.choice(_POWERS)) - rng.choice((0, 1, 1, 2, number))
    step = rng.choice((-1, 1, rng.randint(-40, 40)))
    bit = 1 << rng.randrange(12)
    return rng.choice(
        (0, -1, limit, limit, -limit, number + step, abs(number + step), number ^ bit)
    )


def _span(rng: Random, pattern: bytes, data: bytes) -> tuple[int, int]:
    return rng.choice([match.span() for match in re.finditer(pattern, data)] or [(0, 0)])


def _piece(rng: Random, pattern: bytes, data: bytes) -> bytes:
    return data[slice(*_span(rng, pattern, data))]


def _replacing(pattern: bytes, change: Mutation) -> Mutation:
    def mutate(rng: Random, data: bytes, other: bytes) -> bytes:
        start, end = _span(rng, pattern, data)
        return data[:start] + change(rng, data[start:end], other) + data[end:]

    return mutate


def _rearranging(pattern: bytes) -> Mutation:
    """Drops, repeats, borrows or swaps the pieces that match."""

    def change(rng: Random, piece: bytes, other: bytes) -> bytes:
        borrowed = _piece(rng, pattern, other)
        repeated = piece * min(rng.choice((2, 2, 3, 17, 300)), 1 + 70_000 // (len(piece) + 1))
        return rng.choice((b"", repeated, borrowed, piece + borrowed))

    def swap(rng: Random, data: bytes, other: bytes) -> bytes:
        (a, b), (c, d) = sorted(_span(rng, pattern, data) for _ in range(2))
        return data[:a] + data[c:d] + data[b:c] + data[a:b] + data[d:] if b <= c else data

    return any_of(swap, *[_replacing(pattern, change)] * 3)


def _other_number(rng: Random, digits: bytes, other: bytes) -> bytes:
    if rng.random() < 0.1:
        return rng.choice((*_ODD_NUMBERS, b"9" * 30, b"1" * 5000))
    return b"%d" % nearby_or_extreme(rng, int(digits[:20] or 0))


def _word(rng: Random, token: bytes, other: bytes) -> bytes:
    word = rng.choice(_WORDS)
    return rng.choice((word, token + word, token.swapcase(), token[:-1]))


def _same_column(rng: Random, data: bytes, other: bytes) -> bytes:
    """Takes a few columns from another line, which keeps each of them well formed."""
    start, end = _span(rng, rb".+", data)
    columns, donor = data[start:end].split(b"\t"), _piece(rng, rb".+", other).split(b"\t")
    first = rng.randrange(len(columns))
    taken = slice(first, first + rng.choice((1, 1, 2, 3, 30)))
    columns[taken] = donor[taken]
    return data[:start] + b"\t".join(columns) + data[end:]


def _shift_between_numbers(rng: Random, data: bytes, other: bytes) -> bytes:
    """Changes two numbers of a line at once, since lengths have to add up to get far."""
    start, end = _span(rng, rb".+", data)
    parts = re.split(rb"(\d{1,19})", data[start:end])
    amount = rng.choice((1, 2, 7, 1 << 16, 1 << 28, 1 << 30, (1 << 31) - 200))
    for place in rng.sample(range(1, len(parts), 2), min(len(parts) // 2, 2)):
        number = int(parts[place])
        parts[place] = b"%d" % (number + (rng.choice((1, -1)) if number >= amount else 1) * amount)
    return data[:start] + b"".join(parts) + data[end:]


def _everywhere(rng: Random, data: bytes, other: bytes) -> bytes:
    """Changes a number wherever it occurs, so that what refers to it still does."""
    digits = _piece(rng, _NUMBER, data) or b"0"
    return re.sub(rb"(?<!\d)%b(?!\d)" % digits, _other_number(rng, digits, other)[:30], data)


def _splice(rng: Random, data: bytes, other: bytes) -> bytes:
    at, size = rng.randint(0, len(data)), rng.choice((1, 1, 2, 4, 8, 32))
    borrowed = other[rng.randint(0, len(other)) :][:size]
    inserted = rng.choice((b"", rng.randbytes(size), borrowed))
    return data[:at] + inserted + data[at + rng.choice((0, size, size)) :]


def _truncate(rng: Random, data: bytes, other: bytes) -> bytes:
    return data[: rng.randint(0, len(data))]


def overwrite_integer(rng: Random, data: bytes, other: bytes) -> bytes:
    width = rng.choice((1, 2, 4, 4, 8))
    at = rng.randint(0, max(len(data) - width, 0))
    at -= at % rng.choice((1, width, width))
    number = nearby_or_extreme(rng, int.from_bytes(data[at : at + width], "little"))
    return data[:at] + (number % 256**width).to_bytes(width, "little") + data[at + width :]


mutate_number = _replacing(_NUMBER, _other_number)
mutate_bytes = any_of(*[overwrite_integer] * 8, _splice, _splice, _splice, _truncate)
mutate_text = any_of(
    *[mutate_number] * 4,
    *[_same_column] * 2,
    *[_rearranging(rb".*\n")] * 2,
    *[_rearranging(_ITEM)] * 3,
    _rearranging(_FIELD),
    _rearranging(_TOKEN),
    _replacing(_TOKEN, _word),
    _replacing(_FIELD, lambda rng, field, other: rng.choice((b"*", b"*", b"=", b"0"))),
    _replacing(
        rb"[-+<>]", lambda rng, sign, other: sign.translate(bytes.maketrans(b"+-<>", b"-+><"))
    ),
    _replacing(rb"(?<=\d)[MIDNSHP=X]", lambda rng, code, other: bytes([rng.choice(b"MIDNSHP=X")])),
    _shift_between_numbers,
    _everywhere,
    mutate_bytes,
)
