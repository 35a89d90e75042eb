"""What is said of the plan that a lead is over: its cash, a tie, and the shares that it sells."""

from debtrec.analysis.against import EvenedCash, Use, evened_cash, investing_instead
from debtrec.analysis.outlook import Plan
from debtrec.report import words
from debtrec.report.blocks import Block, Command
from debtrec.report.commands import Asked
from debtrec.report.wording import Wording
from debtrec.scenario.strategies import INVEST

_USES: dict[Use, str] = {
    "home_loan": "into its home loan",
    "investment_loan": "into its investment loan",
    "shares": "into shares",
}


def terms_of(plan: Plan, asked: Asked) -> str:
    """Say on what terms a lead is measured, if there is one."""
    keeping = f"add --against strategy={INVEST}"
    if asked.is_on_page:
        keeping = "choose that under “Compare with”"
    return f"{same_cash(plan)} {_sold_shares(plan, keeping)}".strip() * plan.has_lead


def same_cash(plan: Plan) -> str:
    """Say how the two plans come to spend the same."""
    if not plan.situation.other:
        return ""
    if not (evened := evened_cash(plan)):
        return "Both plans spend the same."
    receiver, giver = _names(plan, evened)
    when = "at first" if evened.start == 1 else f"from year {words.year_of(evened.start)}"
    text = (
        f"Both plans spend the same: {receiver} would cost {words.monthly(evened.first)} less "
        f"{when}, so it puts that {_USES[evened.use]}."
    )
    if not (until := evened.turns or evened.ends):
        return text
    then = f"it is {giver} that gets the difference" if evened.turns else "they cost the same"
    return f"{text} From year {words.year_of(until)}, {then}."


def _names(plan: Plan, evened: EvenedCash) -> tuple[str, str]:
    """Return the name of the plan that gets the difference at first, and then the other's."""
    return ("yours", "the other") if evened.receiver is plan else ("the other", "yours")


def why_level(plan: Plan, asked: Asked) -> list[Block]:
    """Explain a tie with the other plan. One of schedules alone hides the asker's real question."""
    if not plan.situation.differences:
        return ["With these figures, the two plans are the same."]
    if not (evened := evened_cash(plan)):
        return ["What differs between them changes nothing here, in steady or random markets."]
    receiver = evened.receiver.situation
    invests_all = receiver.traits.invests_cash and receiver.scenario.invested_share == 1
    rest = ", and the other spare cash," * (receiver.has("lump_sum", "savings") and not invests_all)
    return [
        f"They differ only in their schedule, so on the same cash they tie. {same_cash(plan)} To "
        f"invest that difference{rest} instead:",
        Command(asked.changed(*investing_instead(plan, evened)).command()),
    ]


def _sold_shares(plan: Plan, keeping: str) -> str:
    """Say that the twin sells shares that the household owns. `keeping` says how to avoid that."""
    if plan.is_twin or not (sale := plan.twin.sale):
        return ""
    situation, twin = plan.situation, words.capital(Wording(plan.situation).baseline.name)
    text = f"{twin} means selling all your {sale.shares:,.0f} in shares"
    if is_taxed := sale.tax >= 1:
        text += f", and paying {words.money(sale.tax, 3)} in tax"
    if not situation.other:
        invests_cash = situation.traits.invests_cash and situation.has("lump_sum", "savings")
        if situation.baseline == "selling_up" and invests_cash and not situation.has_no_mortgage:
            text += ". It also puts your spare cash into the debt, and not into shares"
        if plan.strategy != INVEST and situation.baseline != "selling_up":
            text += f"; to compare with keeping them, {keeping}"
    if is_taxed and sale.is_more_than_owed:
        text += ". That is more than the debt needs: as holdings, give only what you would sell"
    return f"{text}."
