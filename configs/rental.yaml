# Illustrative figures: a rental, whose mortgage interest is deductible.
title: Rental property (illustrative)
equity: 150,000
mortgage: 550,000
payment: 3,000/month
q: 0
ltv: 0.5
mu: 0.09
p: 0.65
s: 1%
phi: 3%
mortgage_rate: 6.5%
loan_spread: 0.5%
tax_rate: 39%
taxable_gains: 1
deductible_loan: 1
deductible_mortgage: 1
