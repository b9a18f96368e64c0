"""Each client installs alone, and its README's example runs."""

import json
import re
import sys

import pytest

from tests.clients.programs import CLIENTS, run


def readme_example(folder, language, service):
    text = (CLIENTS / folder / "README.md").read_text()
    code = re.search(f"```{language}\n(.*?)```", text, re.DOTALL)[1]
    return code.replace("http://127.0.0.1:8000", service.url)


def test_the_lock_file_records_no_address():
    assert not re.search(r'"resolved"|://', (CLIENTS / "javascript/package-lock.json").read_text())


@pytest.mark.system
def test_python(service, tmp_path):
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python]
    run(*pip, "install", "--constraint", CLIENTS.parent / "constraints.txt", CLIENTS / "python")
    installed = json.loads(run(*pip, "list", "--format=json").stdout)
    assert {package["name"] for package in installed} == {"hypercoord-client", "urllib3"}
    assert list(tmp_path.glob("venv/lib/*/site-packages/hypercoord_client/py.typed"))

    example = readme_example("python", "python", service)
    assert run(python, "-c", example, cwd=tmp_path).stdout.startswith("s1n7 31\n")
    failed = run(python, "-c", example + "grid.adjacency(1)", cwd=tmp_path, status=1)
    assert "Arrays need NumPy" in failed.stderr


@pytest.mark.system
def test_javascript(service, project, javascript, tmp_path):
    assert [path.name for path in project.glob("node_modules/[!.]*")] == ["hypercoord-client"]
    # As the README tells it, in an empty folder.
    told = re.search(r"`node (\S+)`", (CLIENTS / "javascript/README.md").read_text())[1]
    run("npm", "install", "--offline", "--no-audit", "--prefix", tmp_path, javascript)
    (tmp_path / told).write_text(readme_example("javascript", "js", service))
    assert run("node", told, cwd=tmp_path).stdout.startswith("s1n7 31n\n")
