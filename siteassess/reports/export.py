"""A document as a file. The same document always gives the same bytes."""

from importlib import import_module

from siteassess.reports.document import Document

# Imported when first asked for: the PDF library alone takes half a second to load.
_RENDERERS = {
    "pdf": ("pdf", "render_pdf"),
    "xlsx": ("xlsx", "render_xlsx"),
    "csv": ("csv_file", "render_csv"),
    "txt": ("text", "render_text"),
}


def export(document: Document, format: str) -> bytes:
    module, function = _RENDERERS[format]
    content = getattr(import_module(f"siteassess.reports.{module}"), function)(document)
    return content.encode() if isinstance(content, str) else content
