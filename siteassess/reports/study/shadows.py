"""What shades the array: its own rows, and the horizon."""

from itertools import pairwise

from siteassess.reports.axes import MONTH_AXIS
from siteassess.reports.document import Axis, Block, Column, Layer, Paragraph, Plan, Plot, Table
from siteassess.reports.study.spacing import rule_sentence
from siteassess.reports.study.terms import Terms, monthly_trace, optimum_cells, sentences, table
from siteassess.reports.sun_path import sun_path_chart
from siteassess.reports.wording import day_name, degrees, number, quantity


def shading(terms: Terms) -> list[Block]:
    result, blocks = terms.result, list[Block]()
    if (cost := result.shading) and (best := terms.headline):
        lone = f"a lone panel at {'the same' if terms.is_fixed else 'its own best'} tilt"
        verb = "lose" if cost.loss_percent >= 0 else "gain"
        text = (
            f"The rows {verb} {number(abs(cost.loss_percent), 1)}% against {lone}, which gives "
            f"{terms.amount(cost.lone)} at {degrees(cost.lone.tilt)}."
        )
        rule = rule_sentence(result.shade_free) if result.shade_free else ""
        blocks += [
            Paragraph(text=sentences(text, rule)),
            Plot(
                key="shading",
                title="Shading loss by month",
                note=f"Against a lone panel, both {terms.at_tilt}.",
                x=MONTH_AXIS,
                y=Axis(title="Loss", unit="%", digits=1),
                traces=[monthly_trace("Loss", cost.monthly_loss_percent, "bars")],
                wide=True,
            ),
            table(
                "Rows against a lone panel",
                [Column(title="Array"), *terms.optimum_columns()],
                [["In rows", *optimum_cells(best)], ["A lone panel", *optimum_cells(cost.lone)]],
            ),
        ]
    elif result.shade_free and not result.frontier:
        blocks.append(Paragraph(text=rule_sentence(result.shade_free)))
    if (layout := result.layout) and layout.land_m2:
        area = f"The array covers {quantity(layout.land_m2, 'm²', 0)} of land, measured level"
        gives = (
            f", and gives {quantity(layout.kwh_m2_land, 'kWh', 0)} from each m² {terms.span}"
            if layout.kwh_m2_land
            else ""
        )
        blocks.append(Paragraph(text=f"{area}{gives}."))
    if result.shade_free and result.shade_free.gaps:
        columns = [Column(title=f"Gap between {what}", unit="m", digits=2) for what in ("tables", "rows")]
        note = (
            "The least gap between rows that is free of shade by the rule above, at each gap between tables."
        )
        blocks.append(Table(title="Shade-free gaps", columns=columns, rows=result.shade_free.gaps, note=note))
    return blocks


def plan(terms: Terms) -> list[Block]:
    seen = terms.result.shadow_plan
    if not seen:
        return []
    day, time = seen.moment.split()
    moment = f"{day_name(day)} at {time} solar time"
    if seen.sun_elevation <= 0:
        text = f"On {moment} the sun is below the horizon."
    else:
        text = (
            f"On {moment} the sun stands {degrees(seen.sun_elevation)} high, at azimuth "
            f"{degrees(seen.sun_azimuth)}, "
            f"and {number(100 * seen.shaded_fraction, 1)}% of the modules' area is in shade."
        )
    blocks: list[Block] = [Paragraph(text=sentences(text, seen.note))]
    if seen.tables:
        layers = [
            Layer(name="Shadow on the ground", fill="shadow", shapes=seen.ground_shadows),
            Layer(name="Modules", fill="panel", shapes=seen.tables),
            Layer(name="Shadow on the modules", fill="alert", shapes=seen.table_shadows),
        ]
        x, y = (Axis(title=way, unit="m", digits=2) for way in ("East", "North"))
        blocks.append(Plan(key="shadows", title=f"From above, {moment}", x=x, y=y, layers=layers, wide=True))
    return blocks


def horizon(terms: Terms) -> list[Block]:
    points, latitude = terms.inputs.get("horizon"), terms.inputs.get("lat")
    if not points or latitude is None:
        return []
    azimuth, highest = max(points, key=lambda point: point[1])
    text = f"The horizon is highest at azimuth {degrees(azimuth)}, where it rises {degrees(highest)}."
    for before, step in pairwise(terms.result.losses):
        if step.key == "horizon" and before.total:
            text += (
                f" {'With the slope, it' if terms.inputs.get('slope') else 'It'} takes "
                f"{number(-100 * step.change / before.total, 1)}% of the light on the panel."
            )
    return [Paragraph(text=text), sun_path_chart(latitude, points)]
