# From the paper: case 2a with a calm asset.
title: Case 5a
equity: 90,000
mortgage: 900,000
payment: 3,000
q: 0  # the paper gives this case by its mean payment
ltv: 0.5
mu: 0.1
mortgage_rate: 0
