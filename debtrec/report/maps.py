"""Phase diagrams, slices and risk maps, in words."""

from debtrec.analysis.phase import PhaseDiagram, Plane
from debtrec.analysis.risk import RiskMap
from debtrec.analysis.slices import Slice
from debtrec.model.arrays import Floats
from debtrec.model.outcome import Outcome
from debtrec.report import words
from debtrec.report.blocks import Block, Heading, Table
from debtrec.report.voice import Voice


def voice_of(plane: Plane) -> Voice:
    return Voice(plane.scenario, (plane.x_name, plane.y_name))


def possible_shares(diagram: PhaseDiagram) -> dict[Outcome, float]:
    """Without the ledger's `permanent`, which it can never prove."""
    shares = diagram.shares.items()
    return {own: share for own, share in shares if diagram.is_linear or own != Outcome.PERMANENT}


def phase_blocks(diagram: PhaseDiagram) -> tuple[str, Table]:
    voice, shares = voice_of(diagram), possible_shares(diagram)
    rows = [(voice.explained(own), words.chance(share)) for own, share in shares.items()]
    caption = f"Shares of the map of {words.plane(diagram)}"
    if voice.holds_shares:
        caption += (
            f", {voice.steady}. Debt-free means that {voice.success}, and sooner means than "
            f"{voice.twin}"
        )
    return f"{caption}:", Table(rows, "<>")


def slice_blocks(cut: Slice) -> list[Block]:
    voice, along = Voice(cut.scenario, [cut.name]), words.span(cut.name, cut.values)
    outcome = f"the outcome {voice.steady}"
    if not cut.transitions:
        return [f"For all {along}, {outcome} is {voice.explained(cut.outcome[0])}."]
    rows = [
        (
            f"at {cut.name} = {words.amount(cut.name, own.at, 7)}",
            f"from {voice.name_of(own.before)} to {voice.name_of(own.after)}",
        )
        for own in cut.transitions
    ]
    blocks: list[Block] = [f"Over {along}, {outcome} changes:", Table(rows, "<<")]
    if voice.holds_shares and not voice.recycles_nothing:
        blocks.append(f"Success is strong when {voice.success} sooner than {voice.twin}.")
    return blocks


def risk_blocks(odds: RiskMap) -> list[Block]:
    own, voice, default = odds.scenario, voice_of(odds), odds.probability[Outcome.DEFAULT]
    sooner = odds.probability[Outcome.STRONG_SUCCESS]
    followed = words.counted(own.horizon_years, "year")
    blocks: list[Block] = [
        f"Followed {words.counted(own.risk_paths, 'path')} for {followed} in each of "
        f"{len(odds.x)} x {len(odds.y)} cells, over {words.plane(odds)}.",
        f"The largest sampling error is {100 * odds.sampling_error:.2g} percentage points (95%).",
        _default_range(default, default - odds.default_without_recycling, voice),
        f"The chance of being {voice.repaid} sooner than {voice.twin} runs from "
        f"{words.chance(sooner.min())} to {words.chance(sooner.max())}.",
        "",
    ]
    rows = [
        (words.chance(share), f"default more than {level:.0%} of the time")
        for level, share in odds.success_at_risk.items()
        if share is not None
    ]
    repaid = f"the household is {voice.repaid} within {followed} {voice.steady}"
    if not default.any():
        return blocks[:-1]
    if not rows:
        return [*blocks, f"There is no cell where {repaid}."]
    return [*blocks, Heading(f"Of the cells where {repaid}:"), Table(rows, "><")]


def _default_range(default: Floats, added: Floats, voice: Voice) -> str:
    if not (default.any() or added.any()):
        return f"No path ends in default (equity wiped out), with {voice.strategy} or {voice.twin}."
    return (
        f"The chance of default (equity wiped out) runs from {words.chance(default.min())} to "
        f"{words.chance(default.max())}. {words.capital(voice.strategy)} changes it by "
        f"{100 * added.min():+.1f} to {100 * added.max():+.1f} percentage points."
    )
