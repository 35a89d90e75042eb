# The paper's reference household, under one of the policies that the paper proposes, in our own
# formula: a payment that is never small beside the debt.
# knob is the least share of the mortgage that is paid each quarter.
title: Minimum payment
equity: 30,000
mortgage: 300,000
payment: 3,000
q: 1%
ltv: 0.5
mu: 0.5
phi: 1%
mortgage_rate: 0
payment_rule: max(payment, knob * mortgage)
knob: 0.015
