"""The worked example of docs/architecture.md: one new file gives all that the page promises."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import hypercoord
from tests.servers import clean_environment
from tests.test_docs import ROOT, blocks

ASK = """
import json
from click.testing import CliRunner
from hypercoord.api import create_app
from hypercoord.cli import main

client, base = create_app().test_client(), "/v1/7/p,3/preferred"
first, again = (client.get(f"{base}/tiles/{name}/ancestor?up=2") for name in ("31", "s1c21"))
batch = client.post(f"{base}/batch", json={"operation": "ancestor", "tiles": [31], "up": 2})
command = CliRunner().invoke(main, "ancestor --tree preferred --up 2 31")
print(json.dumps({
    "answers": [first.json, *batch.json["results"], json.loads(command.stdout)],
    "cache": again.headers["Cache-Status"],
    "paths": list(client.get("/openapi.json").json["paths"]),
}))
"""


def test_a_question_is_one_file(tmp_path):
    package = shutil.copytree(Path(hypercoord.__file__).parent, tmp_path / "hypercoord")
    (example,) = blocks(ROOT / "docs/architecture.md", "python")
    (package / "questions/families/ancestor.py").write_text(example)
    environment = clean_environment(database_url=f"sqlite:///{tmp_path}/levels.sqlite3")
    environment["PYTHONPATH"] = os.fspath(tmp_path)
    run = subprocess.run([sys.executable, "-c", ASK], env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout)
    assert [(a["tile"], a["ancestor"]) for a in found["answers"]] == [("s1n7", "s1n1")] * 3
    assert found["cache"] == "memory; hit"
    assert "/v1/{p}/{tessellation}/{tree}/tiles/{tile}/ancestor" in found["paths"]
