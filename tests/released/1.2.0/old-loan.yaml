# s, phi, p, mu and correlation were fitted by 'debtrec calibrate'. phi is fitted to the five-year
# spread of house prices.
# House: houses.csv, column 'Made-up house index', quarterly, 1985Q1 to 2024Q4, from 101.3 to
# 957.8.
# Asset: shares.csv, column 'Made-up share index', quarterly, 1985Q1 to 2024Q4, from 950.7 to
# 6,740.3.
# Used 159 quarterly returns, 1985Q2 to 2024Q4, with no dividends added (see --dividend-yield).

# What matters most
strategy: smith             # What the household does: repay, invest, recycle, smith or paper
house_value: 750000         # What the house is worth at the start
mortgage: 500000            # The home loan at the start; 0 if the home is paid off
mortgage_rate: 4.475%       # Yearly interest on the home loan
term_years: 25              # Years left on the home loan, which set the payment
lump_sum: 20000             # Spare cash at the start, as in an offset account
savings: 500/month          # Spare cash each quarter (or write 1000/month)
p: 0.600584144757           # Chance of a winning quarter
mu: 0.074588754545          # Share of the investment won or lost each quarter
tax_rate: 43%               # Marginal tax rate of whoever owns the shares
max_lvr: 80%                # No new debt beyond this share of the house's value; recycling passes it, since total debt does not rise
holdings: 150000            # Shares already owned; only invest keeps them, unless they carry a loan
investment_loan: 60000      # Already owed on the holdings

# Also set
q: 0%                       # Chance of skipping a quarter's payment and savings
holdings_cost: 100000       # What those shares cost; their value unless given
invested_share: 60%         # Share of spare cash that is invested or recycled; the rest repays
loan_spread: 0.75%          # Yearly interest that the investment loan costs on top
s: 1.4444165497%/quarter    # Average house growth per quarter (or write 4%/year)
phi: 3.7306098688%          # Standard deviation of house growth per quarter
correlation: 0.005531862959  # Correlation of house and investment shocks
dividends: 2.5%             # The part of the yearly return that is paid as cash
inflation: 2%               # Yearly; sums are then shown in today's money
asset_shocks: normal        # A quarter's return on shares: the paper's win or loss, or a bell curve: two-point or normal
taxable_gains: 0.5          # Share of a gain that tax applies to
dividend_tax_rate: 25%      # Effective tax on cash dividends, in place of franking
title: "canada"             # Shown on figures; the file's name unless given
contour_years: 12, 15, 18   # Years at which contours are drawn

# Left to their defaults
# ltv: 0.5                  # Share of equity that paper borrows (not the bank's ratio)
# credit_years: never       # Years until the lender stops lending, rounded to quarters
# extra_loan: 0             # Borrowed and invested at the start, by recycle and smith
# rate_premium: 0%          # What a split loan adds to both rates, for recycle and smith
# loan_fee: 0               # The split loan's yearly fee
# loan_term_years: none     # Years in which the starting investment loan is repaid; else interest only
# loan_payments: included   # Whether extra_loan and investment_loan are paid out of payment, or on top of it: included or extra
# deductible_loan: 1        # Deductible share of the investment loan's interest
# deductible_mortgage: 0    # Deductible share of the home loan's interest
# franking: 0               # Share of dividends with a refundable 30% company-tax credit
# min_gains_tax: 0%         # Least rate of tax on a gain
# indexed_cost: 0           # Share of inflation that is added to the shares' cost base
# tax_change_years: never   # Years until later_tax_rate applies, as at retirement
# later_tax_rate: none      # Marginal tax rate after tax_change_years

# So many years from now, these can change: mortgage_rate, loan_spread, payment, savings,
# tax_rate, invested_share, loan_payments, lump_sum, extra_loan
changes:
  3: {extra_loan: 30000}
  5: {tax_rate: 16%}
  7.5: {payment: 4000/month}
