"""A document as plain text, for a terminal. Charts are left out: the tables beside them hold the answers."""

import textwrap

from siteassess.reports.document import Block, Bullets, Document, Facts, Paragraph, Table
from siteassess.reports.wording import fact_text, numeric_columns, printable, table_text

_WIDTH = 100


def render_text(document: Document) -> str:
    parts = ["\n".join(filter(None, [document.title, document.subtitle]))]
    for section in document.sections:
        if blocks := [text for text in map(_block, section.blocks) if text]:
            parts += [f"{section.title}\n{'=' * len(section.title)}", *blocks]
    return printable("\n\n".join(filter(None, [*parts, document.footer]))) + "\n"


def _block(block: Block) -> str:
    match block:
        case Paragraph():
            return _wrap(block.text, "Warning: " if block.tone == "warning" else "")
        case Bullets() if block.items:
            lines = [block.title, *(_wrap(item, "- ") for item in block.items)]
        case Facts() if block.items:
            width = max(len(fact.label) for fact in block.items) + 2
            lines = [block.title] + [
                _wrap(fact_text(fact) + (f" ({fact.note})" if fact.note else ""), f"  {fact.label:<{width}}")
                for fact in block.items
            ]
        case Table():
            lines = [block.title, *_table(block), _wrap(block.note)]
        case _:
            return ""
    return "\n".join(filter(None, lines))


def _wrap(text: str, lead: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
    )


def _table(table: Table) -> list[str]:
    """Titles wrap to their column's width, and the units stand on a line of their own."""
    body = table_text(table)
    widths = [
        max(map(len, [*column.title.split(), column.unit, *(row[index] for row in body)]))
        for index, column in enumerate(table.columns)
    ]
    titles = [
        textwrap.wrap(column.title, max(width, 10))
        for column, width in zip(table.columns, widths, strict=True)
    ]
    widths = [max([width, *map(len, title)]) for width, title in zip(widths, titles, strict=True)]
    depth = max(map(len, titles))
    head = [
        list(line) for line in zip(*([""] * (depth - len(title)) + title for title in titles), strict=True)
    ]
    if any(units := [column.unit for column in table.columns]):
        head.append(units)
    right = numeric_columns(table)
    return [
        "".join(
            "  " + (cell.rjust(width) if flush else cell.ljust(width))
            for cell, width, flush in zip(row, widths, right, strict=True)
        ).rstrip()
        for row in [*head, ["-" * width for width in widths], *body]
    ]
