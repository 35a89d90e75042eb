# The paper's reference household, under one of the policies that the paper proposes, in our own
# formula: a lower limit on the loan unless house prices rose over the last year.
# knob is the share of the equity that may then be borrowed.
title: Cap in a downturn
equity: 30,000
mortgage: 300,000
payment: 3,000
q: 1%
ltv: 0.5
mu: 0.5
phi: 1%
mortgage_rate: 0
ltv_rule: ltv if house_change > 0 else knob
knob: 0.1
