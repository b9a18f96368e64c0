"""All that follows from a declaration agrees, for every question."""

import csv
import io

import pytest
from click.testing import CliRunner

from hypercoord.cli import main
from hypercoord.questions.families import QUESTIONS
from tests.questions.examples import batch_of, command_of, route_of

pytestmark = [
    pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS),
    pytest.mark.parametrize("symbol", ["7,3", "3,7"]),
]


def run(*words, stdin=None):
    result = CliRunner().invoke(main, words, stdin, catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def test_the_route_the_batch_and_the_command_give_one_answer(client, question, symbol):
    base = f"/v1/{symbol[0]}/{symbol}/leftmost"
    response = client.get(f"{base}/{route_of(question)}")
    assert response.status_code == 200, response.text
    assert question.schema().validate(response.json) == {}
    assert client.post(f"{base}/batch", json=batch_of(question)).json["results"] == [response.json]
    assert run(*command_of(question), "--tessellation", symbol) == response.text + "\n"


def test_csv_has_a_cell_for_each_column(question, symbol):
    text = run(*command_of(question), "--tessellation", symbol, "--format", "csv")
    header, row = csv.reader(io.StringIO(text))
    assert len(row) == len(header) == len(set(header))
    assert (header[-1], row[-1]) == ("error", "")
    assert row[0]
