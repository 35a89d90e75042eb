"""One household's fate and chances, in words."""

import math

from debtrec.analysis.simulate import SD_AGREES_WITHIN, Simulation
from debtrec.model.outcome import SUCCESSES, Outcome
from debtrec.model.steady import default_time, milestones
from debtrec.report import words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.chances import Chance
from debtrec.report.wording import Wording
from debtrec.scenario.strategies import TWIN

HEAVY_TAILS = (
    f"The sample's standard deviation is over {SD_AGREES_WITHIN:.0%} from the exact one: the paths "
    "are heavy-tailed, or too few. Trust the exact band. The chances do not depend on it."
)


def simulation_blocks(run: Simulation) -> list[Block]:
    wording = Wording(run.scenario)
    verdict = Heading(f"{words.capital(wording.steady)} {_verdict(run, wording)}.")
    steady = [*_against_twin(run, wording), *_home_loan(run, wording), *_theory(run, wording)]
    return [verdict, *steady, "", *_chances(run, wording), "", *_finishes(run, wording)]


def _verdict(run: Simulation, wording: Wording) -> str:
    after = f"after {words.duration(run.quarters)}"
    if run.outcome is Outcome.DEFAULT:
        return f"the equity is wiped out {after}: default"
    if run.outcome is Outcome.PERMANENT:
        return "the mortgage is never repaid: permanent re-mortgaging"
    if run.outcome is Outcome.UNRESOLVED:
        return f"debt is still owed after {wording.horizon}"
    if run.quarters == 0:
        return "the spare cash and shares are enough to clear the mortgage at once"
    success = "the mortgage is repaid" if wording.recycles_nothing else wording.success
    return f"{success} {after}: {wording.name_of(run.outcome)}"


def _against_twin(run: Simulation, wording: Wording) -> list[str]:
    twin_quarters, twin = run.quarters_without_recycling, words.capital(wording.twin)
    if run.quarters == 0 and wording.holds_shares and not wording.recycles_nothing:
        return [
            "So every path ends at once, and the chances below say nothing of the years in which "
            "you keep the shares. For those, use 'debtrec compare'."
        ]
    if run.quarters == 0 or (
        wording.recycles_nothing and math.isclose(twin_quarters, run.quarters)
    ):
        return []
    if twin_quarters == math.inf:
        never = "never repay it" if run.eigenvalues else f"do not repay it within {wording.horizon}"
        return [f"{twin}, the payments {never}."]
    subject = (
        f"{words.capital(wording.baseline.name)} takes"
        if wording.holds_shares
        else f"{twin} the payments take"
    )
    sentence = f"{subject} {words.duration(twin_quarters)}"
    if run.outcome in SUCCESSES and abs(gain := twin_quarters - run.quarters) >= 0.2:
        sentence += (
            f", so {wording.strategy} {'saves' if gain > 0 else 'adds'} {words.years(abs(gain))}"
        )
    if (default := default_time(run.scenario.replace(strategy=TWIN))) < twin_quarters:
        sentence += f"; that way, the equity is wiped out first, after {words.years(default)}"
    return [f"{sentence}."]


def _home_loan(run: Simulation, wording: Wording) -> list[str]:
    if not wording.holds_shares or wording.recycles_nothing:
        return []
    kept = "With the shares kept"
    if run.outcome is Outcome.DEFAULT:
        kept = "If you keep the house and the shares all the same"
    if (gone := milestones(run.scenario, 0).home_loan_gone) == math.inf:
        return [f"{kept}, the home loan is not gone within {wording.horizon}."]
    return [f"{kept}, the home loan is gone after {words.years(gone)}."]


def _theory(run: Simulation, wording: Wording) -> list[str]:
    """Give the break-even and the eigenvalues, where the result has them."""
    scenario, lines = run.scenario, []
    if run.break_even_p is not None:
        yearly = scenario.replace(p=run.break_even_p).asset_return
        lines.append(
            f"The investment breaks even at p = {run.break_even_p:.4g}, an average return of "
            f"{yearly + 0.0:.1%} a year."
        )
    elif (
        run.eigenvalues
        and not wording.recycles_nothing
        and scenario.mortgage_rate + scenario.loan_spread
    ):
        lines.append("The investment does not break even at any p.")
    if run.eigenvalues:
        first, second = run.eigenvalues
        place = f"quadrant {run.quadrant}" if run.quadrant else "on the edge of a quadrant"
        lines.append(f"The eigenvalues are {first:.6g} and {second:.6g}: {place}.")
    return lines


def _chances(run: Simulation, wording: Wording) -> list[Block]:
    shares = {wording.explained(outcome): share for outcome, share in run.probability.items()}
    shares[f"default {wording.twin}"] = run.default_without_recycling
    chances = {name: Chance(share, run.scenario.paths) for name, share in shares.items()}
    rows = [(name, chance.wide_cell(), chance.interval()) for name, chance in chances.items()]
    return [
        f"Of {words.counted(run.scenario.paths, 'random path')}, followed for {wording.horizon}:",
        Table(rows, "<>>", ("", "chance", "95% interval")),
    ]


def _finishes(run: Simulation, wording: Wording) -> list[Block]:
    times = {
        f"with {wording.strategy}": run.finish_quarters,
        wording.twin: run.finish_quarters_without_recycling,
    }
    rows = [
        (
            name,
            *(
                words.years(time) if time < math.inf else "not reached"
                for time in percentiles.values()
            ),
        )
        for name, percentiles in times.items()
    ]
    header = "", "1 in 10 paths", "half", "9 in 10"
    blocks: list[Block] = [
        f"{words.capital(wording.repaid)} within, counting whole quarters:",
        Table(rows, "<>>>", header),
    ]
    if any(math.inf in percentiles.values() for percentiles in times.values()):
        blocks.append(
            f"Not reached: too many paths still owe after {wording.horizon}, or lose all their "
            "equity first."
        )
    return blocks
