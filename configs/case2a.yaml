# From the paper: a mid-value house, mortgage ten times the equity.
title: Case 2a
equity: 90,000
mortgage: 900,000
payment: 3,000
q: 0  # the paper gives this case by its mean payment
ltv: 0.5
mu: 0.5
mortgage_rate: 0
