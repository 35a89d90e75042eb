"""The lecture notebook runs in a real kernel, and its text agrees with what it prints."""

import re

import nbformat
import pytest
from nbclient import NotebookClient
from running import ROOT


@pytest.fixture
def notebook():
    return nbformat.read(ROOT / "docs" / "lecture.ipynb", as_version=4)


def test_it_is_valid_and_holds_no_output(notebook):
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert code and not any(cell.outputs or cell.execution_count for cell in code)


@pytest.mark.slow
@pytest.mark.usefixtures("empty_folder")
def test_it_runs_and_shows_what_its_text_says(notebook):
    NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 5

    printed = "".join(output.get("text", "") for output in outputs)
    assert "success after 11.4 quarters" in printed and "default after 3.2 quarters" in printed
    assert re.search(r"s = -1\.28\d+%: default to weak_success, by a jump", printed)
    assert "ends in weak_success.\nYet 68% of paths default, against 2%" in printed
    poor, good = (map(int, row) for row in re.findall(r" bet +(\d+)% +(\d+)%", printed))
    assert next(poor) > next(poor) and next(good) < next(good)
