"""Scenarios: the parameters, how their values are spelt, and the files that hold them."""
