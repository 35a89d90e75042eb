# From the paper: a high-value house, half of it owned.
title: Case 1b
equity: 800,000
mortgage: 800,000
payment: 3,000
q: 0  # the paper gives this case by its mean payment
ltv: 0.5
mu: 0.5
mortgage_rate: 0
