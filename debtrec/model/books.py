"""A scenario, written into the books that the ledger's kernels take."""

import math
from types import SimpleNamespace

import numpy as np
from numpy.typing import NDArray

from debtrec.model.arrays import Floats, Values
from debtrec.model.equation import normal_quantile, whole_quarters
from debtrec.scenario.strategies import STRATEGIES

Books = NDArray[np.void]

CODES = {name: code for code, name in enumerate(STRATEGIES)}
_CREDIT_PER_DIVIDEND = 3 / 7  # of a 30% company tax
_CACHE_LINE = 64


def terms_of(v: SimpleNamespace, strategy: str) -> dict[str, Values]:
    """What the accounting needs of the scenario's values, by the names of a book's fields."""
    splits = strategy in ("recycle", "smith")
    credit = v.franking * _CREDIT_PER_DIVIDEND
    franked = v.dividend_tax_rate is None
    unchanged = (
        *("mortgage", "house_value", "lump_sum", "holdings", "extra_loan", "payment", "savings"),
        *("ltv", "max_lvr", "taxable_gains", "min_gains_tax"),
        *("deductible_loan", "deductible_mortgage"),
    )
    return {name: getattr(v, name) for name in unchanged} | {
        "holdings_cost": v.holdings if v.holdings_cost is None else v.holdings_cost,
        "rate": v.mortgage_rate / 4,
        "premium": v.rate_premium / 4 if splits else 0.0,
        "spread": v.loan_spread / 4,
        "fee": v.loan_fee / 4,
        "credit_until": whole_quarters(v.credit_years),
        "first_tax_rate": v.tax_rate,
        "later_tax_rate": v.tax_rate if v.later_tax_rate is None else v.later_tax_rate,
        "tax_until": whole_quarters(v.tax_change_years),
        "dividend_tax_slope": 1 + credit if franked else 0.0,
        "dividend_tax_base": -credit if franked else v.dividend_tax_rate,
        "indexation": np.sqrt(np.sqrt(1 + v.inflation * v.indexed_cost)),
        "dividend_yield": v.dividends / 4,
    }


def random_markets(v: SimpleNamespace) -> dict[str, Values]:
    """How standard normals become a quarter's markets."""
    return {
        "mu": v.mu,
        "win_above": -normal_quantile(v.p),
        "s": v.s,
        "phi": v.phi,
        "common": v.correlation,
        "own": np.sqrt(1 - v.correlation**2),
        "skip_below": normal_quantile(v.q),
    }


def shape_of(fields: dict[str, Values]) -> tuple[int, ...]:
    return np.broadcast_shapes(*{getattr(values, "shape", ()) for values in fields.values()})


def blank(count: int) -> Books:
    from debtrec.kernels.ledger import BOOK

    # A vector that straddles two cache lines takes twice as long to load.
    memory = np.empty(count * BOOK.itemsize + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + count * BOOK.itemsize].view(BOOK)


def fill(fields: dict[str, Values], shape: tuple[int, ...]) -> Books:
    """Books with a lane for each cell of the shape. The last cell fills any that are left."""
    from debtrec.kernels.ledger import WIDTH

    books = blank(math.ceil(math.prod(shape) / WIDTH))
    for name, values in fields.items():
        if isinstance(values, np.ndarray):
            values = in_lanes(np.broadcast_to(values, shape).ravel())
        books[name] = values
    return books


def in_lanes(cells: Floats) -> Floats:
    """The last axis as (books, WIDTH)."""
    from debtrec.kernels.ledger import WIDTH

    if spare := -cells.shape[-1] % WIDTH:
        cells = np.concatenate([cells, cells[..., -1:].repeat(spare, axis=-1)], axis=-1)
    return cells.reshape(*cells.shape[:-1], -1, WIDTH)
