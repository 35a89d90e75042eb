# From the paper: case 2a with much borrowed, and a wild asset.
title: Case 4b
equity: 90,000
mortgage: 900,000
payment: 3,000
q: 0  # the paper gives this case by its mean payment
ltv: 0.9
mu: 0.9
mortgage_rate: 0
