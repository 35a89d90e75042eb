# The paper's reference household, under one of the policies that the paper proposes, in our own
# formula: a pause after every loan.
# knob is the number of quarters that must pass without one.
title: Cooling-off period
equity: 30,000
mortgage: 300,000
payment: 3,000
q: 1%
ltv: 0.5
mu: 0.5
phi: 1%
mortgage_rate: 0
ltv_rule: ltv if rested >= knob else 0
knob: 3
