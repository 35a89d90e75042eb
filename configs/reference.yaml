# From the paper: the household of its main figures.
title: Reference household
equity: 30,000
mortgage: 300,000
payment: 3,000
q: 1%
ltv: 0.5
mu: 0.5
phi: 1%
mortgage_rate: 0
