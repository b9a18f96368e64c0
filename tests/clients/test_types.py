"""The clients' types follow the OpenAPI document."""

import re
import runpy
import sys

import pytest

from hypercoord_client import Grid
from tests.clients.programs import CLIENTS, WITH_CLIENT, run

generate = runpy.run_path(str(CLIENTS / "generate_types.py"))["generate"]


def tsc(javascript, project, *arguments, status=0):
    options = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"]
    program = javascript / "node_modules/.bin/tsc"
    return run(program, *options, *arguments, cwd=project, status=status).stdout


@pytest.fixture
def document(service):
    return service.fetch("/openapi.json").json()


def test_the_types_have_not_drifted(document):
    for path, text in generate(document).items():
        assert path.read_text() == text, "Run: python clients/generate_types.py"


def test_a_change_would_show_in_every_file(document):
    document["components"]["schemas"]["TileAnswer"]["properties"]["area"] = {
        "type": "string",
        "format": "bigint",
    }
    assert all(path.read_text() != text for path, text in generate(document).items())


def test_a_key_cannot_be_a_bigint_in_some_answers_only(document):
    document["components"]["schemas"]["About"]["properties"]["size"] = {"type": "string"}
    with pytest.raises(ValueError, match="size"):
        generate(document)


def test_every_batch_operation_has_a_method_and_a_type(document):
    batch = document["paths"]["/v1/{p}/{tessellation}/{tree}/batch"]["post"]
    bodies = batch["requestBody"]["content"]["application/json"]["schema"]["oneOf"]
    operations = {body["properties"]["operation"]["const"] for body in bodies}
    typed = (CLIENTS / "javascript/src/operations.ts").read_text()
    assert "neighbours" in operations
    assert {name for name in operations if f"  {name}: Operation<" in typed} == operations
    assert operations <= vars(Grid).keys()


@pytest.mark.system
def test_typescript_users_get_the_types(javascript, project):
    (project / "use.ts").write_text("""
import { type answers, Client } from "hypercoord-client";
const grid = new Client().grid(7);
const tile: answers.TileAnswer = await grid.tile(9007199254740993n);
const index: bigint = tile.index;
const steps: number = (await grid.batch("distance", [[index, "s1n7"]]))[0].distance;
// @ts-expect-error An index is no number.
const rounded: number = tile.index;
// @ts-expect-error A distance is between two tiles.
await grid.batch("distance", [steps]);
""")
    assert tsc(javascript, project, "use.ts") == ""


@pytest.mark.system
def test_typescript_allows_for_null_only_when_asked_to(javascript, project):
    program = """
import { Client } from "hypercoord-client";
const grid = new Client().grid(7);
const digits: string = (await grid.tile(31)).coordinate;
const size: bigint = (await grid.level(2)).black_root_size + 1n;
const name: "p,3" | "p-2,4" = (await grid.tile(31)).grid.tessellation;
"""
    (project / "paper.ts").write_text(program)
    # As in a project for Node, which has none of the DOM's types.
    assert tsc(javascript, project, "paper.ts", "--lib", "es2022") == ""
    told = re.search("declare global .*", (CLIENTS / "javascript/README.md").read_text())[0]
    (project / "every.ts").write_text(program + told)
    assert tsc(javascript, project, "every.ts", status=2).count("error TS") == 3


@pytest.mark.system
def test_a_python_program_for_the_papers_tilings_passes_mypy(tmp_path):
    (tmp_path / "paper.py").write_text("""
from typing import Literal
from hypercoord_client import Client, answers
grid = Client().grid(7)
digits: str = grid.tile(31)["coordinate"].zfill(5)
size: int = grid.level(2)["black_root_size"] + 1
name: Literal["p,3", "p-2,4"] = grid.tile(31)["grid"]["tessellation"]
found: answers.TileIdAnswer = grid.locate(0.5, 0)
many: list[answers.TileIdAnswer] = grid.batch("locate", [(0.5, 0)])
wrong: int = grid.tile(31)["coordinate"]  # type: ignore[assignment]
""")
    run(sys.executable, "-m", "mypy", "--strict", "paper.py", cwd=tmp_path, env=WITH_CLIENT)
