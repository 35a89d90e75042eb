"""The guide's answers are its commands' answers: every figure, in order, with its direction."""

import re
import shlex

import numpy as np
import pytest
import slow_ledger as slow
from running import ROOT, debtrec, slow_except

from debtrec.cli.delivery import Delivery

GUIDE = (ROOT / "docs" / "questions.md").read_text("utf-8")
SECTIONS = {int(text.partition(".")[0]): text for text in GUIDE.split("\n## ")[1:-1]}
# Sums, percentages and times. A bare whole number, as in "3 points", is part of the question.
FIGURE = re.compile(
    r"\d[\d,]* a month|(?:\d[\d,]*,\d{3}|[\d.]*\d%|\d+\.\d)(?: ahead\b| behind\b| richer\b)?"
)
WORKED_OUT = {"19,500", "9,750"}  # the taxes of question 6, which no command prints


def figures_in(prose):
    return FIGURE.findall(" ".join(re.sub("`.*?`", "", prose).split()))


def size(value, years=20, inflation=0.025):
    """In today's money, to two digits."""
    return f"{abs(float(f'{value / (1 + inflation) ** years:.2g}')):,.0f}"


def standing(value, years=20, inflation=0.025):
    return f"{size(value, years, inflation)} {'ahead' if value > 0 else 'behind'}"


def lead(result, percentile=50, strategy="recycle"):
    value = result.strategies[strategy].lead_percentiles[str(percentile)]
    return standing(value, result.years, result.scenario.inflation)


def lead_and_range(result, strategy="recycle"):
    return [lead(result, percentile, strategy) for percentile in (50, 10, 90)]


def behind(result, strategy="recycle"):
    return f"{result.strategies[strategy].behind:.0%}"


def wealth(result, strategy="recycle"):
    return result.strategies[strategy].wealth_sample


def a_month(quarters_sum):
    return f"{quarters_sum / 3:,.0f} a month"


def first_cost(result):
    return a_month(result.strategies["recycle"].loan_payment)


def cost_and_break_even(result, worth_map):
    recycle = result.strategies["recycle"]
    later = recycle.net_loan_payment, recycle.peak_loan_payment, recycle.peak_loan_payment_rates_up
    typical = worth_map.lead_percentiles["50"]
    along_rates = [np.interp(0.08, worth_map.x, row) for row in typical]
    rates = (
        recycle.break_even_return,
        np.interp(0, typical[list(worth_map.y).index(0.06)], worth_map.x),
        np.interp(0, along_rates[::-1], worth_map.y[::-1]),
    )
    return [first_cost(result), *map(a_month, later), *(f"{rate:.1%}" for rate in rates)]


def lead_over(result):
    leads, basis = result.against.lead_percentiles, (result.years, result.scenario.inflation)
    return [standing(leads[level], *basis) for level in ("50", "10", "90")]


def evened(result):
    """What one of the two plans gets on top, in the first quarter."""
    plans = result.scenario, result.against.scenario
    runs = slow.run_evenly(plans, [slow.steady(plan, 1) for plan in plans])
    return a_month(max(states[1].extra for states in runs))


def paid_off(alone, beside):
    figures = first_cost(alone), *lead_and_range(alone), behind(alone)
    return [*figures, *lead_over(beside), f"{beside.against.behind:.0%}"]


def selling_to_buy_again(result):
    gaps = np.percentile(wealth(result) - wealth(result, "invest"), [50, 10, 90])
    assert list(map(standing, gaps)) == lead_over(result)
    tax = result.strategies["recycle"].ledger["tax"][0]
    return [*lead_over(result), lead(result), behind(result), f"{tax:,.0f}", f"{tax / 2:,.0f}"]


def whose_name(high, low, retiring):
    gaps = wealth(low) - wealth(high)
    return [
        *(standing(np.median(gaps)).replace("ahead", "richer"), f"{(gaps > 0).mean():.0%}"),
        *(lead(low), lead(high), behind(low), behind(high)),
        *("47%", "16%", lead(retiring), behind(retiring)),
    ]


def dates(run):
    states = slow.run(run.scenario, "recycle", slow.steady(run.scenario, 100))
    gone = next(quarter for quarter, state in enumerate(states) if state.home <= 0)
    finish = run.finish_quarters
    times = gone, run.quarters, run.quarters_without_recycling, finish["10"], finish["90"]
    return [f"{quarters / 4:.1f}" for quarters in times]


def stresses(result, falling):
    recycle = result.strategies["recycle"]
    costs = [recycle.steady_lead - recycle.stress[name] for name in ("worst_crash", "rates_up")]
    assert min(costs) > 0
    payment = slow.term_payments(result.scenario, [0.06] * 4 + [0.09])[-1]
    steady = standing(recycle.steady_lead)
    markets = slow.steady(result.scenario, 80)
    dearer = [(*row, 0.09 if quarter >= 4 else 0.06) for quarter, row in enumerate(markets)]
    missing = max(state.shortfall for state in slow.run(result.scenario, "recycle", dearer)) - 3_000
    return [
        *(*lead_and_range(result), steady, *map(size, costs), a_month(payment), a_month(missing)),
        *("4.5%", lead(falling), behind(falling), behind(result)),
    ]


def rate_rise(result):
    first, *_, last = slow.term_payments(result.scenario, [0.06] * 8 + [0.08])
    return [*lead_and_range(result), behind(result), a_month(last - first)]


def history(replay):
    leads = [run.lead for run in replay.runs if run.lead is not None]
    return [standing(np.median(leads), 15), f"{replay.behind:.0%}"]


# For each question, its figures from the results of its commands.
EXPECTED = {
    1: lambda result: [*lead_and_range(result), behind(result), lead(result, 50, "invest")],
    2: cost_and_break_even,
    3: lambda half, whole: [
        *lead_and_range(half),
        *lead_and_range(whole),
        *map(behind, (half, whole)),
    ],
    4: lambda saving, pausing: [*lead_and_range(saving), behind(saving), *lead_and_range(pausing)],
    5: lambda result: [*lead_and_range(result), behind(result)],
    6: selling_to_buy_again,
    7: lambda result: [
        *(*lead_and_range(result, "invest"), behind(result, "invest")),
        *(lead(result), behind(result), first_cost(result)),
    ],
    8: lambda income, growth: [lead(income), lead(growth), behind(income), behind(growth)],
    9: whose_name,
    10: lambda new, old: [
        f"{new.scenario.min_gains_tax:.0%}",
        *(lead(rule, level) for level in (50, 10, 90) for rule in (new, old)),
    ],
    11: dates,
    12: stresses,
    13: paid_off,
    14: lambda result: [*lead_and_range(result, "smith"), behind(result, "smith")],
    15: history,
    16: lambda result: [evened(result), *lead_over(result)],
    17: lambda *results: [figure for one in results for figure in lead_and_range(one, "borrow")],
    18: lambda result: [evened(result), *lead_over(result)],
    19: lambda result: [*lead_and_range(result, "borrow"), behind(result, "borrow")],
    20: lambda result: [
        *lead_and_range(result, "borrow"),
        f"{result.strategies['borrow'].ledger['purchases'][:5].sum():,.0f}",
    ],
    21: lead_over,
    22: rate_rise,
}


def check(section, expected_from, monkeypatch):
    """Run the section's commands. Its prose, their results and what they print must all agree."""
    results, printed, send = [], "", Delivery.send

    def keep_results(self, *reports, **options):
        results.extend(report.result for report in reports)
        send(self, *reports, **options)

    monkeypatch.setattr(Delivery, "send", keep_results)
    monkeypatch.chdir(ROOT)
    _, commands, prose = re.split("```(?:sh)?", section.replace("\\\n", ""))
    for command in commands.strip().splitlines():
        done = debtrec(f"{shlex.join(shlex.split(command)[1:])} --format none")
        assert done.code == 0, done.err
        printed += f" {done.words} {command}"
    claimed = figures_in(prose)
    assert claimed == expected_from(*results)
    shown = {*figures_in(printed), *(figure.split()[0] for figure in figures_in(printed))}
    shown |= {f"{size} behind" for size in re.findall(r" -([\d,]+)", printed)}  # in a table
    shown |= {f"{size} ahead" for size in re.findall(r" \+([\d,]+)", printed)}
    shown |= {f"{net} a month" for net in re.findall(r"or ([\d,]+) after dividends", printed)}
    assert [figure for figure in claimed if figure not in shown | WORKED_OUT] == []


@pytest.mark.parametrize("number", slow_except(SECTIONS, 1, 7, 12, 13))
@pytest.mark.slow
def test_each_answer_has_its_commands_figures(number, monkeypatch):
    check(SECTIONS[number], EXPECTED[number], monkeypatch)


@pytest.mark.parametrize(
    "wrong", ["900,000 behind", "58,000 behind", "8,000 ahead", "280,000 ahead", "58,000"]
)
@pytest.mark.slow
def test_a_wrong_figure_or_direction_fails(wrong, monkeypatch):
    """Each of these, or its number, stands somewhere in what the command prints."""
    assert "typically 58,000 ahead" in SECTIONS[1]
    with pytest.raises(AssertionError, match=wrong):
        check(SECTIONS[1].replace("58,000 ahead", wrong), EXPECTED[1], monkeypatch)
