"""Record what a release offers and answers, in a new folder here that is named by its version.

Add questions for whatever the release brought. Then, with its commit checked out in the folder OLD:

    PYTHONPATH=OLD:tests python tests/released/record.py

An earlier record holds its own questions as its keys, so the lists below may change freely.
"""

import contextlib
import json
import shutil
import tempfile
from pathlib import Path
from urllib.parse import urlencode

from released import survey
from running import answer
from running import debtrec as command
from serving import Server

import debtrec
from debtrec.scenario.export import to_dict
from debtrec.web.listener import USUAL_PORT

MARKETS = "--house houses.csv --asset shares.csv"
LATER = "--change 2:mortgage_rate=4.5% --change 4:savings=0 --change 6:lump_sum=50k"
MORE_LATER = "--change 3:extra_loan=30k --change 5:tax_rate=16% --change 7.5:payment=4000/month"
TERM_LOAN = "--extra-loan 80k --loan-rate 7.2% --loan-term-years 15 --loan-payments extra"
OLD_LOAN = "--holdings 150k --holdings-cost 100k --investment-loan 60k --invested-share 60%"
PAID_OFF = "--mortgage 0 --extra-loan 200k --loan-rate 4.5%"
REWRITE = f"{MARKETS} --long-run --format none --write"

# The scenario files that the release writes, and the commands that write them.
WRITTEN = {
    **{f"{country}.yaml": f"init --template {country}" for country in survey.ILLUSTRATIVE},
    "later.yaml": f"calibrate australia.yaml {LATER} {TERM_LOAN} {REWRITE}",
    "old-loan.yaml": f"calibrate canada.yaml {MORE_LATER} {OLD_LOAN} {REWRITE}",
}
# The `scenario` of a JSON document is a scenario file too.
IN_JSON = {
    "later.scenario.json": f"compare new-zealand.yaml {LATER} {TERM_LOAN} --paths 1",
    "paid-off.scenario.json": f"compare uk.yaml {PAID_OFF} --paths 1",
}
# So is what the page saves.
SAVED_FROM_PAGE = {
    "page.yaml": "/?scenario=usa&loan_term_years=10&changes=2:mortgage_rate=8%25&paths=256",
}
# Between them, these reach every key and every option that the release added.
LINES = [
    *(f"compare {country}.yaml --paths 500" for country in survey.ILLUSTRATIVE),
    "compare later.yaml --paths 500 --years 15 --explain --format png --dpi 30",
    "compare old-loan.yaml --paths 300 --asset-shocks two-point",
    "compare later.scenario.json --paths 300 --change none",
    "compare paid-off.scenario.json --paths 300 --loan-term-years 20",
    "compare page.yaml --paths 200 --loan-payments included",
    "compare uk.yaml usa.yaml --paths 200 --only recycle,invest --years 7.5",
    "compare australia.yaml --paths 200 --vary changes=none,2:mortgage_rate=8%",
    "compare usa.yaml --paths 200 --vary loan_term_years=none,30 --vary loan_rate=7%,6%",
    "compare australia.yaml --paths 200 --mortgage 50k --extra-loan 500k --lump-sum 0 --savings 0",
    "worth australia.yaml --points 5 --paths 128",
    "worth later.yaml --x extra_loan --y invested_share=0..1 --points 4 --paths 128 --years 12",
    "phase new-zealand.yaml --points 11",
    "phase old-loan.yaml --x investment_loan --y loan_term_years --points 7",
    "simulate later.yaml --paths 500",
    "slice uk.yaml --vary invested_share --points 11",
    "risk usa.yaml --points 5 --paths 130",
    "solve later.yaml --for savings --years 10",
    "optimise --p 0.6 --s -1% --years 3 --paths 500 --default-weight 2",
    f"backtest later.yaml {MARKETS} --rates rates.csv --years 15",
]
CALLS = [
    "compare(load('later.yaml', paths=200))",
    "compare(load('usa.yaml', paths=100, changes={2: {'mortgage_rate': '4.5%'}}), 10)",
    "worth(load('uk.yaml', risk_points=3, risk_paths=64), 15)",
    "optimise(load('reference', p=0.55, s=0, paths=300), 2)",
    "optimise(load('reference', p=0.55, s=0, paths=300), 2).ltv(0, 300_000, 330_000)",
    "first_hit('old-loan.yaml')",
    "phase(load('new-zealand.yaml', points=5))",
    "simulate(load('page.yaml', paths=200))",
    "slice(load('later.yaml', points=9), 'loan_term_years')",
    # What a change holds fixed depends on the way in which the scenario was stated.
    "load('later.yaml').replace(mortgage_rate='5%', changes='none')",
    "load('uk.yaml').replace(mortgage=0, extra_loan='100k', loan_rate='5%')",
    "replace(load('old-loan.yaml'), loan_term_years=10)",
    "Scenario(**asdict(load('later.yaml')) | {'p': 0.55})",
]
# The page's addresses.
ADDRESSES = [
    "/?scenario=case2a&view=worth&x=ltv&years=10&risk_points=3&risk_paths=64",
]
# These ask about a file that the page has opened, since the bundled countries may be corrected.
OF_OPENED_FILE = [
    "mortgage=450k&years=15&paths=256",
    "changes=3:savings=0&loan_term_years=10&paths=256",
    "view=worth&y=invested_share%3D0..1&years=12&risk_points=3&risk_paths=64",
]


def write_scenarios(folder):
    """Returns their names."""
    for file, line in WRITTEN.items():
        assert command(f"{line} {file}").code == 0
    for file, line in IN_JSON.items():
        Path(file).write_text(json.dumps(answer(line)["scenario"]) + "\n")
    with Server() as server:
        for file, address in SAVED_FROM_PAGE.items():
            survey.answers_at(server, [address])
            shutil.copy("download.yaml", file)
    files = [*WRITTEN, *IN_JSON, *SAVED_FROM_PAGE]
    for file in files:
        shutil.copy(file, folder)
    return files


def survey_page():
    with Server() as server:
        opened = server.send("/open?name=later.yaml", Path("later.yaml").read_bytes()).json
        addresses = [*ADDRESSES, *(f"/?{urlencode(opened)}&{rest}" for rest in OF_OPENED_FILE)]
        return {"port": USUAL_PORT, "addresses": survey.answers_at(server, addresses)}


def record(release):
    (folder := survey.HERE / release).mkdir()  # fails if that release is recorded already
    survey.lay_out_inputs(release)
    files = write_scenarios(folder)
    parts = {
        "interface": survey.interface(),
        "flags": survey.flags(),
        "listings": survey.listings(),
        "commands": {line: survey.results_of(line) for line in LINES},
        "calls": {call: survey.result_of(call) for call in CALLS},
        "files": {file: to_dict(debtrec.load(file)) for file in files},
        "page": survey_page(),
    }
    for name, part in parts.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        record(debtrec.__version__)
