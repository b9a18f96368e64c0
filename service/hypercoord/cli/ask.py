"""The commands `tile`, `path` and `neighbours`. They need no server."""

import sys
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import click
import orjson

from hypercoord.cli.options import Command, grid_options
from hypercoord.core.errors import HypercoordError
from hypercoord.core.grid import Grid
from hypercoord.formats.encoding import Data, to_csv, to_json
from hypercoord.formats.lists import read_list
from hypercoord.problems import ListError, problem_of
from hypercoord.questions.inquiry import QUESTIONS


def _cells(answer: Data) -> Data:
    """An answer as one row of a table, led by the id of the tile asked about."""
    if "id" in answer:
        return answer
    row = {"id": answer["tile"]} | {key: answer[key] for key in ("ranks", "tiles") if key in answer}
    for other in answer.get("neighbours", ()):
        kind = "side" if "side" in other else "vertex"
        row[f"{kind}_{other[kind]}"] = other["id"]
    return row


def _names(
    names: tuple[str, ...], file: BinaryIO | None
) -> Iterator[tuple[int | None, str, ListError | None]]:
    if file is None and not names:
        raise click.UsageError(
            "Name a tile, or give --file. With --file - it reads standard input."
        )
    for name in names:
        yield None, name, None
    if file is not None:
        yield from read_list(file.read())


def _ask(
    question: str,
    grid: Grid,
    names: tuple[str, ...],
    file: BinaryIO | None,
    format_: str,
    **options: Any,
) -> None:
    answer = QUESTIONS[question].answer
    columns = list(_cells(answer(grid, grid.centre, **options)))
    write = sys.stdout.buffer.write
    # Held back until there is a row, so that a list that is refused whole prints nothing.
    header = to_csv([[*columns, "error"]]) if format_ == "csv" else b""
    failed = False
    for line, name, fault in _names(names, file):
        try:
            if fault is not None:
                raise fault
            data = answer(grid, grid.tile(name), **options)
            text = (
                to_csv([[*_cells(data).values(), ""]])
                if format_ == "csv"
                else to_json(grid, data) + b"\n"
            )
        except HypercoordError as error:
            failed = True
            problem = problem_of(error, line)
            click.echo(f"Error: {problem['detail']}", err=True)
            if format_ == "csv":
                # A spreadsheet may split on other separators, and so find a formula in the input.
                where = f" on line {line}" if line else ""
                text = to_csv([[""] * len(columns) + [problem["code"] + where]])
            else:
                text = orjson.dumps({"error": problem}) + b"\n"
        write(header + text)
        header = b""
    write(header)
    sys.stdout.buffer.flush()
    if failed:
        raise SystemExit(1)


def _command(question: str, summary: str, *options: Callable[[Command], Command]) -> click.Command:
    @grid_options
    @click.argument("names", metavar="[TILE]...", nargs=-1)
    @click.option(
        "--file", type=click.File("rb"), help="A list or table of tiles; - is standard input."
    )
    @click.option(
        "--format",
        "format_",
        type=click.Choice(["json", "csv"]),
        default="json",
        show_default=True,
        help="One JSON answer to a line, or a table.",
    )
    def run(grid: Grid, **arguments: Any) -> None:
        _ask(question, grid, **arguments)

    for option in options:
        run = option(run)
    return click.command(question, help=summary)(run)


COMMANDS = [
    _command("tile", "Print each tile's names, and its place in the tree."),
    _command(
        "path",
        "Print the branch from the root to each tile.",
        click.option("--tiles/--no-tiles", default=True, help="List the tiles beside the ranks."),
    ),
    _command(
        "neighbours",
        "Print each tile's neighbours, in side order.",
        click.option(
            "--by",
            type=click.Choice(["edge", "vertex"]),
            default="edge",
            show_default=True,
            help="With vertex, also the tiles that share only a vertex.",
        ),
    ),
]
