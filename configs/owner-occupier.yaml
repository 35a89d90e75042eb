# Illustrative figures: a home loan with interest and tax.
title: Owner-occupier (illustrative)
equity: 200,000
mortgage: 600,000
payment: 4,000/month
q: 0
ltv: 0.5
mu: 0.09
p: 0.65
s: 1%
phi: 3%
mortgage_rate: 6%
loan_spread: 0.5%
tax_rate: 39%
taxable_gains: 1
deductible_loan: 1
deductible_mortgage: 0
