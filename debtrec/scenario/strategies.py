"""The strategies. Each is a row of traits, which the ledger and the sentences both go by."""

from enum import Flag, auto
from typing import NamedTuple


class Role(Flag):
    """Something that a household does, and for which it may use a key. Keys' rows name these."""

    BETS = auto()
    OPENS_LOAN = auto()
    INVESTS_CASH = auto()
    HOLDS_SHARES = auto()  # while it is in debt
    KEEPS_LOAN = auto()  # that it already owes on its shares
    REPAYS_KEPT_LOAN = auto()  # over a term, on the schedule that recycle's rate sets for all
    OWES_AFTER_SALE = auto()  # of those shares, with no home loan to take the rest
    PAYS_ON_TOP = auto()  # what recycle's loan would cost, since all strategies spend the same
    OUTLASTS_DEBT = auto()  # it is followed past the end of its debt, when all buy shares
    ANY = auto()  # every household has this role

    BORROWS = BETS | OPENS_LOAN
    NOBODY = 0  # for a key that only a rule can read


class Strategy(NamedTuple):
    """What a household does with its spare cash and its credit. With no traits, it just repays."""

    subject: str  # its name in a sentence
    gist: str  # a few words, for a chart
    meaning: str
    synonyms: str  # other names that it may be given by, between spaces
    leading_keys: tuple[str, ...]  # the keys to ask about first, after those of the home loan
    caution: str = ""  # to be said wherever it is explained

    invests_cash: bool = False  # spare cash buys shares, rather than paying the home loan
    keeps_holdings: bool = False  # it does not sell the shares that it starts with
    opens_loan: bool = False  # it draws any extra loan, and borrows back the cash that it invests
    reborrows: bool = False  # it also borrows repaid principal, and the new loan's interest
    bets: bool = False  # each quarter it invests a share of the equity, and settles the result

    @property
    def holds_shares(self) -> bool:
        """Whether it can hold any while it is in debt."""
        return self.invests_cash or self.keeps_holdings

    @property
    def recycles(self) -> bool:
        """Whether spare cash passes through the home loan, and is borrowed back."""
        return self.opens_loan and self.invests_cash


_CASH_AND_SHARES = ("lump_sum", "savings", "asset_return", "asset_volatility", "tax_rate")
# With no mortgage, the choice is borrowing or not, so these lead whatever the strategy.
NO_MORTGAGE_KEYS = (
    *("extra_loan", "loan_rate", "loan_term_years"),
    *("asset_return", "asset_volatility", "tax_rate"),
)

STRATEGIES = {
    "repay": Strategy(
        subject="repaying",
        gist="pay off the loan",
        meaning="spare cash goes into the home loan",
        synonyms="repaying repayment pay-off pay-down offset",
        leading_keys=("lump_sum", "savings", "s", "phi"),
    ),
    "invest": Strategy(
        subject="buying shares",
        gist="buy shares with cash",
        meaning="spare cash buys shares, and the home loan runs its course",
        synonyms="investing buy-shares buying-shares",
        leading_keys=(*_CASH_AND_SHARES, "dividends"),
        invests_cash=True,
        keeps_holdings=True,
    ),
    "borrow": Strategy(
        subject="borrowing to invest",
        gist="borrow once, and hold",
        meaning="the extra loan buys shares, which are kept; spare cash, dividends and refunds "
        "repay",
        synonyms="borrowing borrow-to-invest",
        leading_keys=("extra_loan", "loan_rate", "asset_return", "asset_volatility", "tax_rate"),
        keeps_holdings=True,
        opens_loan=True,
    ),
    "recycle": Strategy(
        subject="recycling",
        gist="repay, reborrow, buy",
        meaning="spare cash goes into the home loan, is borrowed back, and buys shares",
        synonyms="recycling debt-recycle debt-recycling",
        leading_keys=(*_CASH_AND_SHARES, "extra_loan"),
        invests_cash=True,
        opens_loan=True,
    ),
    "smith": Strategy(
        subject="the Smith Manoeuvre",
        gist="reborrow principal too",
        meaning="spare cash and repaid principal are borrowed back to buy shares, and that loan's "
        "interest is borrowed too",
        synonyms="smith-manoeuvre smith-manoeuver smith-maneuver smith-maneuvre smith-manouvre",
        leading_keys=(*_CASH_AND_SHARES, "max_lvr"),
        caution="This deducts interest on borrowed interest, which not every tax office allows.",
        invests_cash=True,
        opens_loan=True,
        reborrows=True,
    ),
    "paper": Strategy(
        subject="the paper's strategy",
        gist="bet part of the equity",
        meaning="each quarter, part of the equity is borrowed and invested, and the gain or loss "
        "is settled on the home loan",
        synonyms="paper's paper's-strategy",
        leading_keys=("ltv", "asset_return", "asset_volatility", "s", "phi", "max_lvr"),
        bets=True,
    ),
}
# Every household is measured against its twin: the same household, under this strategy.
TWIN = "repay"
# What households mean by debt recycling, and by buying shares without it.
RECYCLE, INVEST = "recycle", "invest"
BORROW, PAPER = "borrow", "paper"
