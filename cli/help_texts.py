"""Help that lists formats from the library's tables, which only --help has to load."""

import click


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
    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.help = with_formats(self.help or "")
        super().format_help_text(ctx, formatter)

    def get_short_help_str(self, limit: int = 45) -> str:
        self.help = with_formats(self.help or "")
        return super().get_short_help_str(limit)
