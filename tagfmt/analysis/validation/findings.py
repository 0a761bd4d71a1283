"""What validation found, as values, as JSON and as text."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any, Literal

Severity = Literal["error", "warning"]

_WARNINGS = (
    # Any slice of a sorted file has these, and nothing is wrong with the file it was cut from.
    *("missing-mate", "missing-primary"),
    # Such records are sound, as far as they can be checked.
    *("needs-graph", "unconvertible", "off-graph"),
    # Reading puts these right.
    *("made-unmapped", "empty-read", "unnamed", "stale-path", "capped-quality", "wrong-path-end"),
    *("backward-edits", "ambiguous-match", "fewer-matches", "clipped-line", "needless-unaligned"),
    *("secondary-of-unmapped", "improper-pair", "same-name-pair"),
)


def severity_of(rule: str) -> Severity:
    return "warning" if rule in _WARNINGS else "error"


@dataclass(frozen=True)
class Finding:
    """One rule that one record breaks."""

    rule: str
    severity: Severity
    line: int
    """In a binary format, the number of the record."""
    read: str
    """FRAGNAME, with any unprintable bytes escaped."""
    found: str
    expected: str
    repairable: bool
    """Whether `normalize`, given the same graph, puts it right."""
    unit: Literal["line", "record"] = "line"
    """What `line` counts."""

    def __str__(self) -> str:
        remedy = " (normalize repairs this)" if self.repairable else ""
        read = "" if self.rule == "damaged-file" else f", read {self.read}"
        return (
            f"{self.unit} {self.line}{read}: {self.severity}: {self.rule}{remedy}\n"
            f"  found:    {self.found}\n"
            f"  expected: {self.expected}"
        )


@dataclass(frozen=True)
class Validation:
    records: int
    """How many were read, malformed ones included."""
    counts: Counter[str]
    """How many findings there were of each rule that had any."""
    findings: tuple[Finding, ...]
    """The first few of each rule, in order of line."""

    @property
    def is_valid(self) -> bool:
        """Whether there was nothing worse than a warning."""
        return not self._total("error")

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.is_valid,
            "records": self.records,
            "errors": self._total("error"),
            "warnings": self._total("warning"),
            "counts": dict(self.counts),
            "findings": [_as_json(finding) for finding in self.findings],
        }

    def __str__(self) -> str:
        paragraphs = ("\n".join(map(str, self.findings)), self._table(), self._verdict())
        return "\n\n".join(filter(None, paragraphs))

    def _total(self, severity: Severity) -> int:
        return sum(count for rule, count in self.counts.items() if severity_of(rule) == severity)

    def _table(self) -> str:
        width = len(f"{max(self.counts.values(), default=0):,}")
        return "\n".join(
            f"{count:>{width},}  {severity_of(rule):<7}  {rule}"
            for rule, count in self.counts.items()
        )

    def _verdict(self) -> str:
        return (
            f"{'valid' if self.is_valid else 'invalid'}: {_counted(self.records, 'record')}, "
            f"{_counted(self._total('error'), 'error')}, "
            f"{_counted(self._total('warning'), 'warning')}"
        )


def _as_json(finding: Finding) -> dict[str, Any]:
    return {key: value for key, value in asdict(finding).items() if key != "unit"}


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
