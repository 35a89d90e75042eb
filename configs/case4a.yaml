# From the paper: case 2a with little borrowed, and a calm asset.
title: Case 4a
equity: 90,000
mortgage: 900,000
payment: 3,000
q: 0  # the paper gives this case by its mean payment
ltv: 0.1
mu: 0.1
mortgage_rate: 0
