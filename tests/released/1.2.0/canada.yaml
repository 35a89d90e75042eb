# A debtrec scenario, with the figures of canada: put in your own. Values read as you would type
# them (2%, 300k, 2500/month). To set a key that is commented out, remove its #.
# An illustrative Canadian household. Tax rules change: check each one before relying on it.
# In 2026, half of a gain is taxed, dividends have an effective rate of their own that depends
# on the province, and all loans on a house stop at 80% of its value. The 65% limit on the
# revolving part is left out. Mortgages compound half-yearly: a quoted 4.5% is 4.475% here.

# What matters most
strategy: smith             # What the household does: repay, invest, recycle, smith or paper
house_value: 750000         # What the house is worth at the start
mortgage: 500000            # The home loan at the start; 0 if the home is paid off
mortgage_rate: 4.475%       # Yearly interest on the home loan
term_years: 25              # Years left on the home loan, which set the payment
lump_sum: 20000             # Spare cash at the start, as in an offset account
savings: 500/month          # Spare cash each quarter (or write 1000/month)
asset_return: 7%            # Average yearly return on shares, dividends included
asset_volatility: 16%       # Standard deviation of the yearly return on shares
tax_rate: 43%               # Marginal tax rate of whoever owns the shares
max_lvr: 80%                # No new debt beyond this share of the house's value; recycling passes it, since total debt does not rise

# Also set
q: 0%                       # Chance of skipping a quarter's payment and savings
loan_spread: 0.75%          # Yearly interest that the investment loan costs on top
s: 3%/year                  # Average house growth per quarter (or write 4%/year)
phi: 3%                     # Standard deviation of house growth per quarter
dividends: 2.5%             # The part of the yearly return that is paid as cash
inflation: 2%               # Yearly; sums are then shown in today's money
asset_shocks: normal        # A quarter's return on shares: the paper's win or loss, or a bell curve: two-point or normal
taxable_gains: 0.5          # Share of a gain that tax applies to
dividend_tax_rate: 25%      # Effective tax on cash dividends, in place of franking
contour_years: 12, 15, 18   # Years at which contours are drawn

# Left to their defaults
# holdings: 0               # Shares already owned; only invest keeps them, unless they carry a loan
# holdings_cost: none       # What those shares cost; their value unless given
# invested_share: 100%      # Share of spare cash that is invested or recycled; the rest repays
# ltv: 0.5                  # Share of equity that paper borrows (not the bank's ratio)
# credit_years: never       # Years until the lender stops lending, rounded to quarters
# extra_loan: 0             # Borrowed and invested at the start, by recycle and smith
# rate_premium: 0%          # What a split loan adds to both rates, for recycle and smith
# loan_fee: 0               # The split loan's yearly fee
# investment_loan: 0        # Already owed on the holdings
# loan_term_years: none     # Years in which the starting investment loan is repaid; else interest only
# loan_payments: included   # Whether extra_loan and investment_loan are paid out of payment, or on top of it: included or extra
# correlation: 0            # Correlation of house and investment shocks
# deductible_loan: 1        # Deductible share of the investment loan's interest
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
