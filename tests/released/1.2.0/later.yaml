# s, phi, p, mu and correlation were fitted by 'debtrec calibrate'. phi is fitted to the five-year
# spread of house prices.
# House: houses.csv, column 'Made-up house index', quarterly, 1985Q1 to 2024Q4, from 101.3 to
# 957.8.
# Asset: shares.csv, column 'Made-up share index', quarterly, 1985Q1 to 2024Q4, from 950.7 to
# 6,740.3.
# Used 159 quarterly returns, 1985Q2 to 2024Q4, with no dividends added (see --dividend-yield).

# What matters most
strategy: recycle           # What the household does: repay, invest, recycle, smith or paper
house_value: 900000         # What the house is worth at the start
mortgage: 600000            # The home loan at the start; 0 if the home is paid off
mortgage_rate: 6%           # Yearly interest on the home loan
term_years: 25              # Years left on the home loan, which set the payment
lump_sum: 100000            # Spare cash at the start, as in an offset account
savings: 1000/month         # Spare cash each quarter (or write 1000/month)
p: 0.600584144757           # Chance of a winning quarter
mu: 0.074588754545          # Share of the investment won or lost each quarter
tax_rate: 39%               # Marginal tax rate of whoever owns the shares
extra_loan: 80000           # Borrowed and invested at the start, by recycle and smith

# Also set
q: 0%                       # Chance of skipping a quarter's payment and savings
loan_rate: 7.2%             # Yearly interest on the investment loan
max_lvr: 80%                # No new debt beyond this share of the house's value; recycling passes it, since total debt does not rise
loan_term_years: 15         # Years in which the starting investment loan is repaid; else interest only
loan_payments: extra        # Whether extra_loan and investment_loan are paid out of payment, or on top of it: included or extra
s: 1.4444165497%/quarter    # Average house growth per quarter (or write 4%/year)
phi: 3.7306098688%          # Standard deviation of house growth per quarter
correlation: 0.005531862959  # Correlation of house and investment shocks
dividends: 3%               # The part of the yearly return that is paid as cash
inflation: 2.5%             # Yearly; sums are then shown in today's money
asset_shocks: normal        # A quarter's return on shares: the paper's win or loss, or a bell curve: two-point or normal
taxable_gains: 1            # Share of a gain that tax applies to
franking: 0.5               # Share of dividends with a refundable 30% company-tax credit
min_gains_tax: 30%          # Least rate of tax on a gain
indexed_cost: 1             # Share of inflation that is added to the shares' cost base
title: "australia"          # Shown on figures; the file's name unless given
contour_years: 10, 12, 15   # Years at which contours are drawn

# Left to their defaults
# holdings: 0               # Shares already owned; only invest keeps them, unless they carry a loan
# holdings_cost: none       # What those shares cost; their value unless given
# invested_share: 100%      # Share of spare cash that is invested or recycled; the rest repays
# ltv: 0.5                  # Share of equity that paper borrows (not the bank's ratio)
# credit_years: never       # Years until the lender stops lending, rounded to quarters
# rate_premium: 0%          # What a split loan adds to both rates, for recycle and smith
# loan_fee: 0               # The split loan's yearly fee
# investment_loan: 0        # Already owed on the holdings
# deductible_loan: 1        # Deductible share of the investment loan's interest
# deductible_mortgage: 0    # Deductible share of the home loan's interest
# dividend_tax_rate: none   # Effective tax on cash dividends, in place of franking
# tax_change_years: never   # Years until later_tax_rate applies, as at retirement
# later_tax_rate: none      # Marginal tax rate after tax_change_years

# So many years from now, these can change: mortgage_rate, loan_spread, payment, savings,
# tax_rate, invested_share, loan_payments, lump_sum, extra_loan
changes:
  2: {mortgage_rate: 4.5%}
  4: {savings: 0}
  6: {lump_sum: 50000}
