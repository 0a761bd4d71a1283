"""Between bytes and strings, so that bytes outside UTF-8 come out as they went in."""


def encode_text(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def decode_text(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def natural(text: str) -> int | None:
    """A number from 0 to 2^63-1 in plain digits, or None."""
    if text.isascii() and text.isdigit() and len(text) < 100 and int(text) < 2**63:
        return int(text)
    return None
