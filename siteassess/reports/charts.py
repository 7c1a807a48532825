"""Charts as SVG. Matplotlib is imported at the first drawing, and recent drawings are remembered."""

import hashlib
import threading
from collections import OrderedDict
from importlib import import_module
from typing import Literal

from calc.version import __version__
from siteassess.reports.document import Bars, Chart, HeatMap, Plan, Plot, Waterfall

Size = Literal["narrow", "half", "print", "full"]

_WIDTH_POINTS = {"narrow": 270, "half": 390, "print": 560, "full": 780}
_REMEMBERED = 256
_drawings: OrderedDict[tuple[str, Size, bool], bytes] = OrderedDict()
_lock = threading.Lock()  # Matplotlib's settings and font cache are shared by all threads


def fingerprint(chart: Chart) -> str:
    return hashlib.sha256((__version__ + chart.model_dump_json()).encode()).hexdigest()[:16]


def size_points(chart: Chart, size: Size) -> tuple[int, int]:
    """Known without drawing, so that a page can keep the chart's place while it loads."""
    width = _WIDTH_POINTS[size]
    if isinstance(chart, Waterfall | Bars):
        return width, 48 + 20 * len(chart.steps if isinstance(chart, Waterfall) else chart.bars)
    entries = legend_labels(chart)
    legend_rows = -(-len(entries) // legend_columns(entries, width))
    plot_height = {"narrow": 215, "half": 235, "print": 215, "full": 270}[size] + (
        0 if isinstance(chart, Plot) else 45
    )
    return width, plot_height + 16 * legend_rows


def legend_labels(chart: Plot | HeatMap | Plan) -> list[str]:
    if isinstance(chart, Plan):
        return [layer.name for layer in chart.layers if layer.shapes]
    names = [trace.name for trace in chart.traces if trace.style != "faint"]
    names += [band.label for band in chart.bands] if isinstance(chart, Plot) else []
    names = list(dict.fromkeys(filter(None, names + [mark.label for mark in chart.marks])))
    return [] if isinstance(chart, Plot) and len(names) == 1 and not chart.marks else names


def legend_columns(labels: list[str], width: int) -> int:
    widest = 5.1 * max(map(len, labels), default=0) + 28
    rows = -(-len(labels) // max(1, int(width // widest)))
    return -(-len(labels) // rows) if rows else 1


def draw_svg(chart: Chart, size: Size = "half", *, outlines: bool = False) -> bytes:
    """With `outlines`, letters are drawn as shapes, and the picture needs no font."""
    key = (fingerprint(chart), size, outlines)
    with _lock:
        if key not in _drawings:
            drawing = import_module("siteassess.reports.drawing")
            _drawings[key] = drawing.draw(chart, *size_points(chart, size), outlines=outlines)
            if len(_drawings) > _REMEMBERED:
                _drawings.popitem(last=False)
        _drawings.move_to_end(key)
        return _drawings[key]
