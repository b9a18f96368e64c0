"""All that follows from a declaration agrees, for every question."""

import csv
import io

import pytest
from click.testing import CliRunner

from hypercoord.cli import main
from hypercoord.questions.families import QUESTIONS
from tests.questions.examples import batch_of, command_of, route_of

BASE = "/v1/7/p,3/leftmost"

pytestmark = pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)


def run(*words, stdin=None):
    result = CliRunner().invoke(main, words, stdin, catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def test_the_route_the_batch_and_the_command_give_one_answer(client, question):
    response = client.get(f"{BASE}/{route_of(question)}")
    assert response.status_code == 200, response.text
    assert question.schema().validate(response.json) == {}
    assert client.post(f"{BASE}/batch", json=batch_of(question)).json["results"] == [response.json]
    assert run(*command_of(question)) == response.text + "\n"


def test_csv_has_a_cell_for_each_column(question):
    header, row = csv.reader(io.StringIO(run(*command_of(question), "--format", "csv")))
    assert len(row) == len(header) == len(set(header))
    assert (header[-1], row[-1]) == ("error", "")
    assert row[0]
