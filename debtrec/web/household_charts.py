"""A comparison's three charts."""

import numpy as np

from debtrec.analysis.compare import Comparison
from debtrec.model.arrays import Floats
from debtrec.plots import style
from debtrec.plots.compare import BANDS, LOSS, SHARES, TYPICAL
from debtrec.report import charts, words
from debtrec.scenario.strategies import STRATEGIES
from debtrec.scenario.units import Unit
from debtrec.web.figures import (
    Json,
    area_entry,
    axis,
    key_entry,
    line_of,
    markup,
    numbers,
    round_ticks,
    trace,
)

_OUTER, _INNER = (colour for _, colour in BANDS.values())
# The pictures are made for white paper.
_ON_DARK = {
    _OUTER: "#26374f",
    _INNER: "#35547f",
    LOSS: "#272233",
    style.BLUE: "#9cc3ff",
    style.BEHIND: "#9273d1",
    style.EQUITY: "#5fd6a0",
    style.HOME_LOAN: "#575d68",
    style.INVESTMENT_LOAN: "#a87a36",
}
_RIDGE = 0.86  # of a row's height


def charts_of(result: Comparison) -> list[Json]:
    return [own(result) | {"dark": _ON_DARK} for own in (_leads, _spreads, _balances)]


def _leads(result: Comparison) -> Json:
    leads, years = charts.leads_over_time(result), numbers(charts.years_of(result))
    low, high = _limits([own[level] for own in leads.values() for level in ("10", "90")])
    across = {"xref": "paper", "x0": 0, "x1": 1, "y1": 0}
    shapes = [
        across | {"y0": low, "fillcolor": LOSS, "line": {"width": 0}, "layer": "below"},
        across | {"type": "line", "y0": 0, "line": line_of(style.PLAIN)},
    ]
    panels = []
    for name, own in leads.items():
        data = []
        for levels, (_, colour) in BANDS.items():
            for level, fill in zip(levels, ("none", "tonexty"), strict=True):
                edge = {"line": {"width": 0, "color": colour}, "fill": fill, "fillcolor": colour}
                hover = _hover(charts.CASES[level], own[level]) if level in charts.CASES else {}
                data.append(trace(years, numbers(own[level], 0), **edge, **hover))
        typical = _hover(charts.CASES["50"], own["50"])
        data.append(trace(years, numbers(own["50"], 0), line=line_of(TYPICAL), **typical))
        layout = _over_years(result, low, high) | {"shapes": shapes}
        about = words.capital(STRATEGIES[name].meaning)
        panels.append({"title": name, "about": about, "data": data, "layout": layout})
    key = [
        key_entry(charts.TYPICAL_LEAD, TYPICAL),
        *(area_entry(*band) for band in BANDS.values()),
        key_entry(charts.JUST_REPAYING, style.PLAIN),
    ]
    return {"kind": "multiples", "title": charts.LEADS_TITLE, "panels": panels, "key": key}


def _spreads(result: Comparison) -> Json:
    edges, shares = charts.final_spreads(result)
    tallest = max(own.max() for own in shares.values()) or 1
    data, labels = [], []
    for row, (name, own) in enumerate(reversed(shares.items())):
        tops, losing = row + _RIDGE * own / tallest, edges[1:] <= 0
        for side, colour in ((losing, style.BEHIND), (~losing, style.AHEAD)):
            x, y = np.repeat(edges, 2), np.r_[row, np.repeat(np.where(side, tops, row), 2), row]
            fill = {"fill": "toself", "fillcolor": colour, "mode": "none"}
            data.append(trace(numbers(x), numbers(y, 3), **fill))
        typical = numbers(np.full(2, charts.typical_lead(result, name)))
        data.append(trace(typical, [row, row + _RIDGE], line=line_of(TYPICAL)))
        verdict = markup(charts.verdict(result, name).replace("; ", ";\n"))
        place = {"xref": "paper", "x": 1, "y": row + 0.58, "xanchor": "right", "align": "right"}
        labels.append(place | {"text": verdict})
    names = {"tickvals": [row + 0.3 for row in range(len(shares))], "ticktext": [*shares][::-1]}
    zero = {"type": "line", "yref": "paper", "x0": 0, "x1": 0, "y0": 0, "y1": 1}
    layout = {
        "xaxis": axis(Unit.MONEY, edges[0], edges[-1], charts.LEAD, showgrid=False),
        "yaxis": axis(None, -0.05, len(shares), showgrid=False) | names,
        "shapes": [zero | {"line": line_of(style.PLAIN)}],
        "annotations": labels,
        "margin": {"l": 54},
        "hovermode": False,
    }
    key = [
        area_entry(charts.ENDS_BEHIND, style.BEHIND),
        area_entry(charts.ENDS_AHEAD, style.AHEAD),
        key_entry(charts.TYPICAL_LEAD, TYPICAL),
        key_entry(charts.JUST_REPAYING, style.PLAIN),
    ]
    panels = [{"data": data, "layout": layout}]
    return {"kind": "wide", "title": charts.spreads_title(result), "panels": panels, "key": key}


def _balances(result: Comparison) -> Json:
    balances, years = charts.steady_balances(result), numbers(charts.years_of(result))
    debts = {name: own.home_loan + own.investment_loan for name, own in balances.items()}
    layout = _over_years(
        result, *_limits([*debts.values(), *(b.shares for b in balances.values())])
    )
    panels = []
    for name, own in balances.items():
        loans = (
            (charts.HOME_LOAN, own.home_loan, own.home_loan, style.HOME_LOAN),
            (charts.INVESTMENT_LOAN, own.investment_loan, debts[name], style.INVESTMENT_LOAN),
        )
        data = [
            trace(years, numbers(top, 0), fill="tonexty", fillcolor=colour, **_hover(label, owed))
            | {"line": {"width": 0, "color": colour}}
            for label, owed, top, colour in loans
        ]
        held = _hover(charts.SHARES_HELD, own.shares)
        data.append(trace(years, numbers(own.shares, 0), line=line_of(SHARES), **held))
        panels.append({"title": name, "data": data, "layout": layout})
    key = [
        area_entry(charts.HOME_LOAN, style.HOME_LOAN),
        area_entry(charts.INVESTMENT_LOAN, style.INVESTMENT_LOAN),
        key_entry(charts.SHARES_HELD, SHARES),
    ]
    return {"kind": "multiples", "title": charts.BALANCES_TITLE, "panels": panels, "key": key}


def _limits(series: list[Floats]) -> tuple[float, float]:
    """Shared by all panels. They include 0, and a labelled tick below any loss."""
    values = np.concatenate([[0], *series])
    low, high = (float(end(values[np.isfinite(values)])) for end in (np.min, np.max))
    return (round_ticks(low, high)[0], 1.05 * high) if high - low > 1 else (-1, 1)


def _over_years(result: Comparison, low: float, high: float) -> Json:
    return {
        "xaxis": axis(None, 0, result.years, "Years", showgrid=False, nticks=5)
        | {"unifiedhovertitle": {"text": "Year %{x}"}},
        "yaxis": axis(Unit.MONEY, low, high),
        "hovermode": "x unified",
    }


def _hover(label: str, values: Floats) -> Json:
    template = f"{markup(label)}: %{{customdata:,.3r}}<extra></extra>"
    return {"hoverinfo": "all", "customdata": numbers(values, 0), "hovertemplate": template}
