"""Lists of tiles, as people and spreadsheets save them."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hypercoord import Grid, HypercoordError
from hypercoord.formats.lists import EDGE_NAMES, VERTEX_NAMES, read_list

NAMES = ["s1n7", "31", "s2c1.0", "9007199254740993"]
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=400)


def names(data):
    rows = list(read_list(data if isinstance(data, bytes) else data.encode()))
    assert [row.error for row in rows] == [None] * len(rows)
    return [row.name for row in rows]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_table_reads_the_same_however_it_is_saved(encoding, delimiter, ending):
    rows = [["Départ, 2026; v2", ""], [], ["Note", " TILE "], ["", ""]]
    rows += [['a "b",\nc; é', name] for name in NAMES]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    assert names(text.getvalue().replace("\n", ending).encode(encoding)) == NAMES


@pytest.mark.parametrize(
    "text",
    [
        "s1n7\n31",
        "\n s1n7 \n\n\t\n31\n\n",
        '"s1n7"\n"31"\n',
        "s1n7,\n31,\n,\n",
        '"",""\n"id",""\n"s1n7",""\n" ",""\n"31",""\n',
        "s1n7;;\n31;;\n",
        "Id\ns1n7\n31\n",
        "My tiles\nindex\ns1n7\n31\n",
        "sep=;\nid;x\ns1n7;1,5\n31;2,5\n",
        "Tile\n\nweight,tile\n1,s1n7\n2,31\n",
        "Index,March 2026\nrow,tile\n1,s1n7\n2,31\n",
        "id;x\ns1n7;1,tile\n31;2\n",
        "id,tile\n1,s1n7\n2,31\n",
        "id,index\ns1n7,5\n31,6\n",
        ",id\n0,s1n7\n1,31\n",
        "id,\ns1n7,a note\n31,\n",
        "x,id\nid,s1n7\ntile,31\n",
        "id,kind\ns1n7,tile\n31,tile\n",
        "id,note\ns1n7,a stray \0\n31,\n",
        "id\xa0\n\xa0s1n7\n31\n\x1a",
    ],
)
def test_shapes_of_list(text):
    assert names(text) == ["s1n7", "31"]


def test_a_cell_that_says_tile_is_not_taken_for_the_header():
    assert names("index,kind\n5,tile\n6,tile\n7,wall\n") == ["5", "6", "7"]


@pytest.mark.parametrize("heading", ["index", "Tile", "id"])
@pytest.mark.parametrize(
    "numbers",
    [[0], [0, 1], [1, 2, 3], ["0.0", "1.0"], [0, 1, 3], [0, 1, 0, 1], [0, "", 1], range(40)],
    ids=str,
)
def test_row_numbers_are_not_taken_for_tiles_beside_names(heading, numbers):
    # Only the last row shows what the other column holds.
    rows = "".join(f"\n{number},x,31" for number in numbers).removesuffix("31") + "s1n7"
    with pytest.raises(HypercoordError, match=f"Line 1: .*'{heading}'.* 'cell'"):
        names(f"{heading},note,cell{rows}")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("index,father\n0,\n1,s0n0\n", ["0", "1"]),
        ("index,Side_1,vertex_2,sons,preferred_son\n1,s0n0,s2n1,s1n2,s1n3\n", ["1"]),
        ("id,father\n1,s0n0\n", ["1"]),
        ("index,weight\n0,5\n1,7\n", ["0", "1"]),
        ("index,goal\n5,s1n7\n6,s5n1\n", ["5", "6"]),
        ("index,goal\n0,s1n7\n1,s5n1\n31,s1n1\n", ["0", "1", "31"]),
        ("index,goal\n0,s1n7\n0,s5n1\n", ["0", "0"]),
        ("index,tile\n0,s1n7\n1,s5n1\n", ["s1n7", "s5n1"]),
    ],
)
def test_numbers_that_are_tiles_beyond_doubt(text, expected):
    assert names(text) == expected


@pytest.mark.parametrize("cell", ["31.0", "31.00", "31.000000", "3.100000000000000000e+01"])
def test_a_column_that_became_floats(cell):
    assert names(f"index\n{cell}\n") == names(cell) == ["31"]
    assert names(f"index;x\n{cell.replace('.', ',')};a\n") == ["31"]


@pytest.mark.parametrize(
    "cell",
    ["31.000", "31,000", "1.000.0", "31.5", f"{2**53}.0", "3.1e+01", "1.23457E+18", "3.15e1"],
)
def test_what_may_be_rounded_or_thousands_names_no_tile(cell):
    assert names(f"index;x\n{cell};a\n") == [cell]
    with pytest.raises(HypercoordError):
        Grid(7).tile(cell)


def test_a_comma_with_no_header_is_no_decimal_comma():
    assert names("5\n31,0\n") == ["5", "31,0"]


@pytest.mark.parametrize("kind", [VERTEX_NAMES, EDGE_NAMES], ids=["vertex", "edge"])
def test_vertices_and_edges(kind):
    name = kind.noun[0] + "31"

    def read(text):
        return [row.name for row in read_list(text.encode(), names=kind)]

    for text in (f"{name}\n5.0", f"tile;{kind.noun}\n1;{name}\n2;5", f"index,id\n0,{name}\n1,5"):
        assert read(text) == [name, "5"]
    with pytest.raises(HypercoordError, match=r"'index' .* 'site'"):
        read(f"index,site\n0,{name}")
    with pytest.raises(HypercoordError, match=f"headed id, {kind.noun} or index"):
        read("tile,x\n1,2")


def test_a_code_page_byte_after_a_utf8_mark():
    assert names(b"\xef\xbb\xbfid,note\n31,Zo\xeb\n") == ["31"]


def test_a_stray_quote_does_not_swallow_rows_in_silence():
    first, last = read_list(b'id,note\ns1n1,"\ns1n2,"\ns1n3,x\n')
    assert (first.line, last.name) == (2, "s1n3")
    assert "stray quote" in str(first.error)
    assert "stray quote" in str(next(read_list(b'note,id\n",5\n",6\n')).error)


def test_a_repeated_header_drops_no_row():
    assert names("id\n5\n6\nid\n7\n") == ["5", "6", "id", "7"]


def test_a_name_longer_than_the_csv_module_allows():
    assert names("id\n" + "1" * 200_000) == ["1" * 200_000]


def test_nothing_is_an_empty_list():
    assert names("") == names("\n\n") == names("id,index\n") == []


def test_lines_count_blank_rows_and_breaks_inside_quotes():
    rows = read_list(b'title\n\nnote,id\n"a\nb",1\n\nc,2\n')
    assert [(row.line, row.name) for row in rows] == [(4, "1"), (7, "2")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\n1,2\n", "Line 1: .* no column is headed"),
        ("\n1;2\n3;4\n", "Line 2: .* no column is headed"),
        ("s1n7,wall\ns1n8,tile\n", "Line 1: .* no column is headed"),
        ("id,index\n1,31\n", "Line 1: .*'id' and 'index'"),
        ("Title\nid,tile\ns1n1,s1n2\n", "Line 2: .*'id' and 'tile'"),
        ("s1n1,home\ntile,name\ns1n3,x\n", "Line 1: 's1n1' looks like a tile"),
        ("31,home\n45,work\nindex,name\n", "Line 1: '31' looks like a tile"),
        ("s1n7,wall\n31,tile\n", "Line 1: 's1n7' looks like a tile"),
        ("id,name\n1,s1n7\n", "Line 1: .*'id' and 'name'"),
        ("31\nid\n5\n", "Line 1: '31' looks like a tile"),
        ("s1n7\nid\n5\n", "Line 1: 's1n7' looks like a tile"),
        ("," * 20_000 + "1", "Line 1 has over"),
    ],
    ids=range(12),
)
def test_a_list_that_is_not_clear_is_refused(text, words):
    with pytest.raises(HypercoordError, match=words):
        names(text)


@pytest.mark.parametrize(
    "data", [b"PK\x03\x04\x14\x00\x06\x00", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"]
)
def test_a_workbook_is_told_to_be_saved_as_csv(data):
    with pytest.raises(HypercoordError, match="CSV"):
        names(data)


@seeded
@given(st.binary() | st.text().map(str.encode) | st.text('id1s n,;"\t\r\n\0').map(str.encode))
def test_any_bytes_give_rows_in_order_or_a_refusal(data):
    try:
        lines = [row.line for row in read_list(data)]
    except HypercoordError as error:
        assert str(error).endswith(".")
    else:
        assert lines == sorted(set(lines))


@seeded
@given(st.lists(st.tuples(st.text('ab ,;"\t\n'), st.integers(0).map(str))), st.sampled_from(",;\t"))
def test_no_row_of_a_table_is_dropped(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([("note", "index"), *rows])
    assert names(text.getvalue()) == [name for _, name in rows]
