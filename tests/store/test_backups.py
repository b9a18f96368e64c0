"""The manual's commands for backup and restore, run under a service."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from tests.operations.support import GRID, PATIENT, from_store, run, sql
from tests.store.test_formats import contents

pytestmark = pytest.mark.system

PAGE = f"{GRID}/levels/3/tiles"


@pytest.mark.parametrize("since", ["changed", "lost"])
def test_backup_and_restore(database_url, postgres, tmp_path, make_client, client, since):
    manual = (Path(__file__).parents[2] / "docs/store.md").read_text()
    tool = "sqlite3" if database_url.startswith("sqlite") else "pg_dump"
    (commands,) = re.findall(rf"```sh\n({tool} .*?)```", manual, re.DOTALL)
    backup, restore = commands.replace("\\\n", "").splitlines()
    environment = {
        "PATH": f"{postgres.bin}{os.pathsep}{os.environ['PATH']}",
        "HYPERCOORD_DATABASE_URL": database_url,
        "STORE": database_url.removeprefix("sqlite:///"),
    }

    def shell(line):
        subprocess.run(line, shell=True, check=True, cwd=tmp_path, env=environment)

    service = make_client(database_url=database_url, **PATIENT)
    run(database_url, "precompute --levels 3")
    before = contents(database_url)
    shell(backup)
    if since == "changed":
        run(database_url, "drop --from-level 2 --yes")
        run(database_url, "precompute --p 8 --levels 1")
    elif tool == "sqlite3":
        os.remove(environment["STORE"])
    else:
        sql(database_url, "DROP SCHEMA public CASCADE", "CREATE SCHEMA public")
    assert service.get(PAGE).data == client.get(PAGE).data
    shell(restore)
    assert from_store(service, PAGE).data == client.get(PAGE).data
    assert contents(database_url) == before
    run(database_url, "precompute --p 9 --levels 0")
    assert "All 5 stored levels match the core.\n" in run(database_url, "verify")
