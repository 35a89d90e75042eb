# An illustrative Australian household. Tax rules change: check each one before relying on it.
title: Australian household (illustrative)
strategy: recycle
house_value: 900,000
mortgage: 600,000
mortgage_rate: 6%
term_years: 25
lump_sum: 100,000
savings: 1,000/month
q: 0
asset_return: 8%
asset_volatility: 16%
asset_shocks: normal
dividends: 3%
s: 4%/year
phi: 3%
inflation: 2.5%
loan_spread: 0.2%
max_lvr: 80%
tax_rate: 39%
franking: 0.5
taxable_gains: 1
indexed_cost: 1
min_gains_tax: 30%
contour_years: 10, 12, 15
notes: >
  Gains that accrue from 1 July 2027 are indexed, and taxed at 30% or more. Earlier gains keep their
  50% discount, but this taxes them in full, so it overstates the tax on shares that you already
  own. For the old rule alone, set taxable_gains: 0.5, indexed_cost: 0 and min_gains_tax: 0.

  In 2026, marginal rates with Medicare are commonly 32%, 39% or 47%, franking credits are
  refundable, and interest on a loan for income-producing shares is deductible. The tax office may
  deny interest that is itself borrowed, as in strategy smith (TD 2012/1).

  The sample's investment loan costs 0.2 points more than the home loan. In 2025, interest-only
  loans cost about 0.4 points more for investors, and 0.7 more for owner-occupiers. Give your own
  loan_rate in place of loan_spread.
