"""samtools' language of expressions, read into the steps that program.pyx runs."""

import re
from collections.abc import Iterable, Sequence
from math import prod
from typing import NamedTuple, NoReturn

from tagfmt.errors import UsageError, excerpt
from tagfmt.io.files.text import encode_text
from tagfmt.options import FLAG_NAMES
from tagfmt.selection.needs import Need, needs_of_flags
from tagfmt.selection.pattern import Pattern
from tagfmt.selection.words import FIELD_TEXT_WORD, FIELD_WORD, QUAL_TEXT_WORD, WORDS

LONGEST = 10_000
DEEPEST = 50
_MOST_REPEATS = 2_000
"""In a pattern. The C library copies what is repeated, which takes memory by the square."""

# Loosest first. Unlike in C, && and || are equals, and bits bind tighter than comparisons.
_LEVELS = ("&& ||", "== != =~ !~", "< <= > >=", "|", "^", "&", "+ -", "* / %")
_LEVEL_OF = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_COMPARING = (_LEVEL_OF["=="], _LEVEL_OF["<"])
_FUNCTIONS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("length", "min", "max", "avg"), (str,)),
    **dict.fromkeys(("exp", "log", "sqrt"), (float,)),
    "pow": (float, float),
    "exists": (object,),
    "default": (object, object),
}
_TOKEN = re.compile(
    r"""\s*(?:(?P<number>0[xX][0-9a-fA-F]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<text>"(?:[^"\\\0]|\\[^\0])*")|(?P<field>\[[A-Za-z][A-Za-z0-9]\])|(?P<word>[A-Za-z_][\w.]*)
    |(?P<sign>&&|\|\||[=!][=~]|[<>]=?|[-+*/%&|^!~(),])|(?P<end>\Z)|(?P<stray>.))""",
    re.VERBOSE | re.DOTALL,
)
_STRAYS = {
    '"': "this text has no closing quote",
    "'": 'text goes in double quotes, as in "chr1"',
    "=": "write == to compare",
    "[": "an optional field is written like [NM]",
}
_ESCAPES = {'"': '"', "\\": "\\", "t": "\t", "n": "\n", "r": "\r"}
_FLAGS_WORD, _ALL_FLAGS = WORDS["flag"][0], 0xFFFF
_NEEDS = {code: needs for code, _, needs in WORDS.values()} | {QUAL_TEXT_WORD: WORDS["qual"][2]}


class Step(NamedTuple):
    operation: str
    constant: float | bytes | Pattern | None = None
    word: int = -1
    detail: int = 0


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


class _Term(NamedTuple):
    steps: list[Step]
    kind: type
    """float or str; or object, where only a record can tell."""
    start: int


def parse_expression(text: str) -> list[Step]:
    parser = _Parser(text, "the expression")
    steps = parser.expression().steps
    parser.expect("", "an operator, such as && or ==, should come here")
    return steps


def parse_columns(text: str) -> tuple[list[str], list[Step]]:
    """The columns' titles, and the steps that leave their values."""
    parser = _Parser(text, "--columns")
    titles: list[str] = []
    steps: list[Step] = []
    while not titles or parser.takes(","):
        term = parser.expression()
        titles.append(" ".join(text[term.start : parser.next.start].split()))
        is_qual = [step.word for step in term.steps] == [WORDS["qual"][0]]
        steps += [Step("word", word=QUAL_TEXT_WORD)] if is_qual else term.steps
    parser.expect("", "a comma should come here")
    return titles, steps


def parse_tags(tests: Iterable[str]) -> list[Step]:
    """Of -d: each tag must be there, and have one of the values that are given for it."""
    by_tag: dict[str, list[list[Step]]] = {}
    for test in tests:
        if not re.fullmatch("[A-Za-z][A-Za-z0-9](:.*)?", test, re.DOTALL):
            raise UsageError(f"-d takes TAG or TAG:VALUE, such as RG:lane1; not {test!r}")
        steps = [Step("word", word=FIELD_TEXT_WORD, detail=_tag_number(test[:2]))]
        steps += [Step("push", encode_text(test[3:])), Step("==")] if test[2:] else []
        by_tag.setdefault(test[:2], []).append(steps)
    return joined_by("&&", [joined_by("||", each) for each in by_tag.values()])


def joined_by(sign: str, tests: Iterable[list[Step]]) -> list[Step]:
    steps: list[Step] = []
    for test in filter(None, tests):
        steps += [Step(sign, detail=len(test)), *test, Step("truth")] if steps else test
    return steps


def needs_of(steps: Sequence[Step]) -> set[Need]:
    needs = {Need(each) for step in steps for each in _NEEDS.get(step.word, "").split()}
    return needs.union(*(needs_of_flags(step.detail) for step in steps if step.word == _FLAGS_WORD))


def _tag_number(tag: str) -> int:
    return ord(tag[0]) << 8 | ord(tag[1])


class _Parser:
    def __init__(self, text: str, what: str) -> None:
        if len(text) > LONGEST:
            raise UsageError(
                f"{what} is longer than the limit of {LONGEST:,} characters; "
                "-N and -L take long lists from files"
            )
        self._text, self._what, self._depth = text, what, 0
        self._matches = _TOKEN.finditer(text)
        self.next = _Token("", "", 0)
        self._advance()

    def expression(self, level: int = 0) -> _Term:
        left = self._unary()
        while (own := _LEVEL_OF.get(self.next.text, -1)) >= level:
            sign = self._advance().text
            # As in samtools, a < b < c is a < (b < c).
            right = self._nested(own) if own in _COMPARING else self.expression(own + 1)
            left = _Term(self._binary(sign, left, right), float, left.start)
        return left

    def takes(self, sign: str) -> bool:
        return self.next.text == sign and bool(self._advance())

    def expect(self, sign: str, problem: str) -> None:
        if not self.takes(sign):
            self._refuse(self.next.start, problem)

    def _advance(self) -> _Token:
        token = self.next
        if match := next(self._matches, None):
            kind = match.lastgroup or ""
            self.next = _Token(kind, match[kind], match.start(kind))
        if self.next.kind == "stray":
            self._refuse(self.next.start, _STRAYS.get(self.next.text, "this has no meaning"))
        return token

    def _nested(self, level: int = 0) -> _Term:
        self._depth += 1
        if self._depth > DEEPEST:
            self._refuse(self.next.start, f"it is nested deeper than the limit of {DEEPEST}")
        term = self.expression(level)
        self._depth -= 1
        return term

    def _binary(self, sign: str, left: _Term, right: _Term) -> list[Step]:
        if sign in ("&&", "||"):
            return joined_by(sign, [left.steps, right.steps])
        if sign in ("=~", "!~"):
            search = Step("search", self._pattern(right), detail=sign == "=~")
            return [*self._steps_of(left, str, sign), search]
        if _LEVEL_OF[sign] in _COMPARING:
            return [*left.steps, *right.steps, Step(sign)]
        steps = [*self._steps_of(left, float, sign), *self._steps_of(right, float, sign)]
        if sign == "&" and len(steps) == 2 and steps[0].word == _FLAGS_WORD:
            mask = steps[1].constant  # the other flags, which may take the graph, are not needed
            if isinstance(mask, float) and mask <= _ALL_FLAGS:
                steps[0] = steps[0]._replace(detail=steps[0].detail & int(mask))
        return [*steps, Step(sign)]

    def _unary(self) -> _Term:
        if self.next.text not in ("!", "~", "-", "+"):
            return self._operand()
        _, sign, start = self._advance()
        term = self._nested(len(_LEVELS))
        if sign == "!":
            return _Term([*term.steps, Step(sign)], float, start)
        constant = Step("push", 1.0 if sign == "+" else -1.0)
        operation = Step("^" if sign == "~" else "*")
        return _Term([*self._steps_of(term, float, sign), constant, operation], float, start)

    def _operand(self) -> _Term:
        kind, text, start = self._advance()
        if kind == "number":
            number = float.fromhex(text[:200]) if "x" in text.lower() else float(text)
            return _Term([Step("push", number)], float, start)
        if kind == "text":
            plain = re.sub(r"\\(.)", lambda each: _ESCAPES.get(each[1], each[0]), text[1:-1])
            return _Term([Step("push", encode_text(plain))], str, start)
        if kind == "field":
            return _Term([Step("word", None, FIELD_WORD, _tag_number(text[1:3]))], object, start)
        if kind == "word":
            return self._call(text, start) if text in _FUNCTIONS else self._word(text, start)
        if text != "(":
            self._refuse(start, "a value should come here")
        term = self._nested()
        self.expect(")", "a closing ) should come here")
        return term._replace(start=start)

    def _word(self, word: str, start: int) -> _Term:
        masks = {f"flag.{name.lower()}": 1 << bit for bit, name in enumerate(FLAG_NAMES)}
        if word in masks:
            return _Term([Step("word", None, _FLAGS_WORD, masks[word])], float, start)
        if word in WORDS:
            return _Term([Step("word", None, WORDS[word][0], _ALL_FLAGS)], WORDS[word][1], start)
        from difflib import get_close_matches

        near = get_close_matches(word.lower(), [*WORDS, *masks, *_FUNCTIONS], 1, 0.7)
        near = [f"[{word}]"] if len(word) == 2 else ["qname"] if word == "name" else near
        advice = f"is it {near[0]}?" if near else f"the words are {', '.join(WORDS)} and flag.*"
        self._refuse(start, f"there is no word {word[:40]!r}; {advice} Text goes in double quotes")

    def _call(self, function: str, start: int) -> _Term:
        kinds = _FUNCTIONS[function]
        usage = f"write {function}({', '.join('xy'[: len(kinds)])})"
        steps: list[Step] = []
        for before, kind in zip("(,", kinds, strict=False):
            self.expect(before, usage)
            steps += self._steps_of(self._nested(), kind, function)
        self.expect(")", usage)
        return _Term([*steps, Step(function)], object if function == "default" else float, start)

    def _pattern(self, term: _Term) -> Pattern:
        text = term.steps[0].constant
        if len(term.steps) > 1 or not isinstance(text, bytes):
            self._refuse(term.start, "a pattern is text in double quotes")
        if _copies_in(text) > _MOST_REPEATS:
            self._refuse(term.start, f"the pattern repeats past the limit of {_MOST_REPEATS:,}")
        try:
            return Pattern(text)
        except ValueError as error:
            self._refuse(term.start, f"this is no regular expression ({error})")

    def _steps_of(self, term: _Term, kind: type, taker: str) -> list[Step]:
        if object not in (kind, term.kind) and term.kind is not kind:
            wanted, found = ("text", "a number") if kind is str else ("a number", "text")
            self._refuse(term.start, f"{taker} takes {wanted}, and this is {found}")
        return term.steps

    def _refuse(self, place: int, problem: str) -> NoReturn:
        text = re.sub(r"\s", " ", self._text)
        before = ("..." if place > 60 else "") + _shown(text[max(place - 60, 0) : place])
        raise UsageError(
            f"in {self._what}, at character {place + 1}: {problem}\n"
            f"  {before}{_shown(text[place : place + 30])}\n  {' ' * len(before)}^"
        )


def _copies_in(pattern: bytes) -> int:
    """At most; only a repeat of a group, or of a repeat, can multiply the others."""
    repeats = re.findall(rb"(?=([)}*+?]|.)(?:\+|\{[0-9]*?,?([0-9]{0,9}),?\}))", pattern, re.DOTALL)
    counts = [(before in b")}*+?", max(int(count or 2), 1)) for before, count in repeats]
    inner = max((count for is_outer, count in counts if not is_outer), default=1)
    return inner * prod(count for is_outer, count in counts if is_outer)


def _shown(text: str) -> str:
    return excerpt(encode_text(text), 1000)
