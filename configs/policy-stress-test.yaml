# The paper's reference household, under one of the policies that the paper proposes, in our own
# formula: no loan that could not stand a losing quarter.
# knob is the share of the house that must still be owned after one.
title: Stress test
equity: 30,000
mortgage: 300,000
payment: 3,000
q: 1%
ltv: 0.5
mu: 0.5
phi: 1%
mortgage_rate: 0
ltv_rule: min(ltv, (equity - knob * house) / (mu * equity))
knob: 0.2
