"""A document with every kind of block, and with text that tries to be something else."""

import datetime

from siteassess.reports.axes import MONTH_AXIS
from siteassess.reports.document import (
    Axis,
    Band,
    Bars,
    Bullets,
    Column,
    Document,
    Fact,
    Facts,
    HeatMap,
    Label,
    Layer,
    Mark,
    Paragraph,
    Plan,
    Plot,
    Section,
    Step,
    Table,
    Trace,
    Waterfall,
)
from siteassess.reports.sun_path import sun_path_chart

NAMES = "Niš, Скопје and Київ"
MARKUP = "<b>bold</b> <script>alert(1)</script> **stars** $x^2$ {nb} &amp;"
FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "\t=1+1", "{=A1}", "http://localhost/", "<r>&<t></r>"]

X, Y = Axis(title="Tilt", unit="°", digits=1), Axis(title="Yield", unit="kWh/kWp", digits=0)
PLOT = Plot(
    key="plot",
    title="A plot",
    x=X,
    y=Y,
    traces=[
        Trace(name=MARKUP, x=[0, 10, 20], y=[1400.0, 1523.456, None]),
        Trace(name="=1+1", x=[0, 10], y=[1300, 1310], style="points", low=[1290, 1300], high=[1310, 1320]),
        Trace(name="_Київ\x07", x=[5, 15], y=[1350, 1360], style="dashed"),
    ],
    marks=[Mark(x=10, y=1523.456, label="Best")],
    labels=[Label(x=5, y=1350, label="Niš")],
    bands=[Band(start=8, end=12, label="Flat top")],
)
WATERFALL = Waterfall(
    key="waterfall",
    title="A waterfall",
    value=Y,
    steps=[
        Step(name="Start", change=1500, is_total=True),
        Step(name="Gain", change=200),
        Step(name="Loss", change=-50),
        Step(name="End", change=1650, is_total=True),
    ],
)
_GRID = {"x": X, "y": Y, "value": Y, "xs": [0, 1, 2], "ys": [0, 1], "values": [[0, 1, 2], [3, 4, None]]}
CHARTS = [
    PLOT,
    Plot(
        key="months",
        title="Bars",
        x=MONTH_AXIS,
        y=Y,
        traces=[Trace(name="A", x=[1, 2], y=[3, None], style="bars")],
    ),
    HeatMap(key="cells", title="Cells", **_GRID),
    HeatMap(key="contours", title="Contours", levels=[0, 1, 2], **_GRID),
    WATERFALL,
    Bars(
        key="ranking",
        title="A ranking",
        value=Y,
        bars=[(NAMES, 3.0), ("None", None), ("Less", -1.0)],
        marked=[0],
    ),
    Plan(
        key="plan",
        title="A plan",
        x=X,
        y=X,
        layers=[Layer(name="Modules", fill="panel", shapes=[[(0, 0), (2, 0), (2, 1)]])],
    ),
    sun_path_chart(-34, [(0, 5), (90, 20), (200, 0)]),
]
TABLE = Table(
    title="A table",
    columns=[
        Column(title="Name"),
        Column(title="Yield", unit="kWh/kWp", digits=0),
        Column(title="Change", unit="%", digits=1, signed=True),
    ],
    rows=[[NAMES, 1631.7342, -1.26], [MARKUP, None, 2.0], *([text, 1, 0.0] for text in FORMULAS)],
    marked=[0],
)
DOCUMENT = Document(
    title=NAMES,
    subtitle="=HYPERLINK(1)",
    date=datetime.date(2025, 3, 4),
    sections=[
        Section(
            key="words",
            title="Words: a/b [c]",
            blocks=[
                Paragraph(text=MARKUP, tone="lead"),
                Bullets(title="Warnings", items=[MARKUP, "A bell\x07 and an escape\x1b[2J"], tone="warning"),
                Facts(
                    items=[Fact(label="Best tilt", value=32.54, unit="°", digits=1, note=MARKUP)],
                    prominent=True,
                ),
                Facts(title="Inputs", items=[Fact(label="Power coefficient", value=-0.004, unit="1/K")]),
                TABLE,
            ],
        ),
        Section(key="pictures", title="Words: a/b [c]", blocks=CHARTS),
    ],
)


def document_of(*blocks):
    return Document(title="Report", sections=[Section(key="only", title="Only", blocks=blocks)])
