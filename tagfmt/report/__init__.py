"""The HTML reports. Importing this package loads matplotlib, so it waits until a page is wanted."""

from tagfmt.report.pages import comparison_page, stats_page

__all__ = ["comparison_page", "stats_page"]
