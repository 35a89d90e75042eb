# The paper's reference household, under one of the policies that the paper proposes, in our own
# formula: a limit that is lower for each new loan.
# knob is the share of the limit that is left after each.
title: Tightening limit
equity: 30,000
mortgage: 300,000
payment: 3,000
q: 1%
ltv: 0.5
mu: 0.5
phi: 1%
mortgage_rate: 0
ltv_rule: ltv * knob ** rounds
knob: 0.9
