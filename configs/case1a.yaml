# From the paper: a low-value house, half of it owned.
title: Case 1a
equity: 300,000
mortgage: 300,000
payment: 3,000
q: 0  # the paper gives this case by its mean payment
ltv: 0.5
mu: 0.5
mortgage_rate: 0
