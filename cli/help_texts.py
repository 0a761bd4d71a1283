"""Help: options in sections, lists of formats that only --help has to load, and examples."""

import inspect

import click

from tagfmt import options as declared

_OWN = "Options"
_SECTIONS = {
    "Input": [*declared.Decoding.__annotations__],
    "Selection": [*declared.Selecting.__annotations__],
    "Projection": [*declared.Projecting.__annotations__],
    "Output": [*declared.Writing.__annotations__, *declared.Marking.__annotations__],
    "Resources": [*declared.Resources.__annotations__, "quiet"],
}
_OTHER_OUTPUT = (
    "output pattern unselected first second fastq second_fastq html multiqc differences as_json "
    "as_bam header columns sort keep_tags read_group sample"
)
_SECTION_OF = {
    **{keyword: title for title, keywords in _SECTIONS.items() for keyword in keywords},
    "unpaired": "Input",
    **dict.fromkeys(_OTHER_OUTPUT.split(), "Output"),
}


def with_formats(text: str) -> str:
    """The text with a list in place of each of the names below, written like <readable>."""
    if "<" not in text:
        return text
    from tagfmt.formats.table import WRITABLE, titles
    from tagfmt.graph.sources.table import WRITABLE_GRAPHS, described_formats
    from tagfmt.io.files.file_kind import in_words
    from tagfmt.pipeline.outputs.indexing import indexable_formats

    lists = {
        "readable": titles(lambda format: format.can_read),
        "writable": titles(lambda format: format.can_write),
        "indexable": indexable_formats(),
        "names": in_words(format.name for format in WRITABLE),
        "graphs": described_formats(),
        "graph names": in_words(
            f"{each.name} (.{each.extensions[-1]})" for each in WRITABLE_GRAPHS
        ),
    }
    for name, words in lists.items():
        text = text.replace(f"<{name}>", words)
    return text


class Option(click.Option):
    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        record = super().get_help_record(ctx)
        return record and (record[0], with_formats(record[1]))


class Command(click.Command):
    """Its `epilog` has examples, a line each."""

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.help = with_formats(self.help or "")
        super().format_help_text(ctx, formatter)

    def get_short_help_str(self, limit: int = 45) -> str:
        """The whole first line, which wraps where click would cut it off."""
        return with_formats(inspect.cleandoc(self.help or "").partition("\n")[0])

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in (_OWN, *_SECTIONS)}
        params = self.get_params(ctx)
        for param in params:
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                sections[self._section_of(param, params)].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)

    def _section_of(self, param: click.Parameter, params: list[click.Parameter]) -> str:
        if param.name == "reads" and param in self.params:
            return _OWN  # a number of them
        if param.name == "contigs" and not any(each.name == "dictionary" for each in params):
            return "Input"  # as nothing is projected
        return _SECTION_OF.get(param.name or "", _OWN)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Unwrapped, so that they can be pasted."""
        lines = inspect.cleandoc(self.epilog or "").splitlines()
        with formatter.section("Examples" if len(lines) > 1 else "Example"):
            formatter.write("".join(f"  {line}\n" for line in lines))


class Group(click.Group):
    get_short_help_str = Command.get_short_help_str
    format_epilog = Command.format_epilog
