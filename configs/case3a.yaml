# From the paper: case 2a with a larger payment.
title: Case 3a
equity: 90,000
mortgage: 900,000
payment: 10,000
q: 0  # the paper gives this case by its mean payment
ltv: 0.5
mu: 0.5
mortgage_rate: 0
