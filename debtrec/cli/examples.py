"""Two examples for each command's help. The tests run them all, as in a clone."""

_MARKETS = "--house docs/made-up/houses.csv --asset docs/made-up/shares.csv"

EXAMPLES = {
    "phase": (
        "debtrec phase case2a",
        "debtrec phase owner-occupier --x ltv --y payment=5000..20000",
    ),
    "simulate": (
        "debtrec simulate --p 0.4 --s -1%",
        "debtrec simulate owner-occupier --payment 4500/month --paths 10000 --json",
    ),
    "compare": (
        "debtrec compare australia --mortgage 550k --lump-sum 80k --years 15",
        "debtrec compare australia --vary tax_rate=47%,32% --paths 10000",
    ),
    "explore": (
        "debtrec explore",
        "debtrec explore case2a --port 0 --no-browser",
    ),
    "slice": (
        "debtrec slice --vary s=-3%..1% --p 0.4",
        "debtrec slice rental --vary mortgage_rate --data slice.csv",
    ),
    "risk": (
        "debtrec risk",
        "debtrec risk rental --x ltv --points 41 --paths 1000",
    ),
    "solve": (
        "debtrec solve owner-occupier --for ltv --years 15",
        "debtrec solve owner-occupier --for payment --years 15 --confidence 90% --paths 10000",
    ),
    "calibrate": (
        f"debtrec calibrate {_MARKETS}",
        f"debtrec calibrate rental {_MARKETS} --dividend-yield 3.5% --write fitted.yaml",
    ),
    "backtest": (
        f"debtrec backtest owner-occupier {_MARKETS}",
        f"debtrec backtest rental {_MARKETS} --from 2000 --data runs.csv",
    ),
    "figures": (
        "debtrec figures --list",
        "debtrec figures fig03 --format svg",
    ),
    "init": (
        "debtrec init home.yaml",
        "debtrec init flat.yaml --template rental",
    ),
    "scenarios": (
        "debtrec scenarios",
        "debtrec scenarios --json",
    ),
    "schema": (
        "debtrec schema",
        "debtrec schema > scenario.schema.json",
    ),
}
