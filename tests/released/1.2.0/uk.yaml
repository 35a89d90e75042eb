# A debtrec scenario, with the figures of uk: put in your own. Values read as you would type them
# (2%, 300k, 2500/month). To set a key that is commented out, remove its #.
# An illustrative household in England. Tax rules change: check each one before relying on it.
# In 2026/27, income above 50,270 bears 40%, gains 24%, and dividends 35.75% (from 6 April 2026).
# Interest on a loan for listed shares earns no relief (Income Tax Act 2007, section 383), and
# some
# lenders refuse such a loan. Left out: the allowances of 3,000 a year for gains, 500 for
# dividends.
# For a tax-free ISA (20,000 a year each), set taxable_gains: 0 and dividend_tax_rate: 0.

# What matters most
strategy: recycle           # What the household does: repay, invest, recycle, smith or paper
house_value: 450000         # What the house is worth at the start
mortgage: 250000            # The home loan at the start; 0 if the home is paid off
mortgage_rate: 4.6%         # Yearly interest on the home loan
term_years: 25              # Years left on the home loan, which set the payment
lump_sum: 20000             # Spare cash at the start, as in an offset account
savings: 300/month          # Spare cash each quarter (or write 1000/month)
asset_return: 7.5%          # Average yearly return on shares, dividends included
asset_volatility: 16%       # Standard deviation of the yearly return on shares
tax_rate: 40%               # Marginal tax rate of whoever owns the shares
extra_loan: 40000           # Borrowed and invested at the start, by recycle and smith

# Also set
q: 0%                       # Chance of skipping a quarter's payment and savings
loan_spread: 0.3%           # Yearly interest that the investment loan costs on top
max_lvr: 80%                # No new debt beyond this share of the house's value; recycling passes it, since total debt does not rise
loan_payments: extra        # Whether extra_loan and investment_loan are paid out of payment, or on top of it: included or extra
s: 3%/year                  # Average house growth per quarter (or write 4%/year)
phi: 3%                     # Standard deviation of house growth per quarter
dividends: 2%               # The part of the yearly return that is paid as cash
inflation: 2.5%             # Yearly; sums are then shown in today's money
asset_shocks: normal        # A quarter's return on shares: the paper's win or loss, or a bell curve: two-point or normal
taxable_gains: 0.6          # Share of a gain that tax applies to
deductible_loan: 0          # Deductible share of the investment loan's interest
dividend_tax_rate: 35.75%   # Effective tax on cash dividends, in place of franking
contour_years: 12, 15, 18   # Years at which contours are drawn

# Left to their defaults
# holdings: 0               # Shares already owned; only invest keeps them, unless they carry a loan
# holdings_cost: none       # What those shares cost; their value unless given
# invested_share: 100%      # Share of spare cash that is invested or recycled; the rest repays
# ltv: 0.5                  # Share of equity that paper borrows (not the bank's ratio)
# credit_years: never       # Years until the lender stops lending, rounded to quarters
# rate_premium: 0%          # What a split loan adds to both rates, for recycle and smith
# loan_fee: 0               # The split loan's yearly fee
# investment_loan: 0        # Already owed on the holdings
# loan_term_years: none     # Years in which the starting investment loan is repaid; else interest only
# correlation: 0            # Correlation of house and investment shocks
# deductible_mortgage: 0    # Deductible share of the home loan's interest
# franking: 0               # Share of dividends with a refundable 30% company-tax credit
# min_gains_tax: 0%         # Least rate of tax on a gain
# indexed_cost: 0           # Share of inflation that is added to the shares' cost base
# tax_change_years: never   # Years until later_tax_rate applies, as at retirement
# later_tax_rate: none      # Marginal tax rate after tax_change_years
# title: "Scenario"         # Shown on figures; the file's name unless given

# So many years from now, these can change: mortgage_rate, loan_spread, payment, savings,
# tax_rate, invested_share, loan_payments, lump_sum, extra_loan
# changes:
#   2: {mortgage_rate: 4.5%, lump_sum: 50000}
