"""One part of a ball in its own numbering, from both clients."""

import numpy as np
import pytest

from hypercoord import Grid


@pytest.mark.parametrize(
    ("p", "tessellation", "tree", "radius", "parts"),
    [
        (7, "p,3", "leftmost", 6, 4),
        (7, "p-2,4", "preferred", 5, 3),
        (9, "p,3", "preferred", 3, 1),
        (7, "p,3", "leftmost", 2, 25),
        (3, "p,7", "leftmost", 9, 4),
        (4, "p,5", "leftmost", 5, 3),
        (8, "p-2,4", "leftmost", 0, 2),
    ],
)
def test_local_tables_make_up_the_ball(connect, tight, p, tessellation, tree, radius, parts):
    whole = Grid(p, tessellation, tree).adjacency(radius)
    client = connect(tight.url)
    grid = client.grid(p, tessellation, tree)
    tables = [grid.local_table(part, radius, parts) for part in range(parts)]
    owned = [table.indices[: table.size] for table in tables]
    assert sorted(np.concatenate(owned)) == list(range(len(whole)))
    for table, own in zip(tables, owned, strict=True):
        assert sorted(table.indices[table.size :]) == sorted(set(whole[own].flat) - {-1, *own})
        # With its index as each tile's state, one exchange must rebuild the whole table's rows.
        state = np.full(len(table.indices) + 1, -1)
        state[: table.size] = own
        for other, ghosts in table.receive.items():
            state[ghosts] = owned[other][tables[other].send[table.part]]
        np.testing.assert_array_equal(state[table.adjacency], whole[own])


def test_a_part_fetches_only_its_rows(connect, relay):
    client = connect(relay.url)
    table = client.grid(7).local_table(2, 6, 4)
    queries = [seen.path.split("?")[1] for seen in relay.seen if "/adjacency" in seen.path]
    slices = [dict(pair.split("=") for pair in query.split("&")) for query in queries]
    fetched = [row for s in slices for row in range(int(s["start"]), int(s["stop"]))]
    assert fetched == table.indices[: table.size].tolist()


def test_a_small_part_of_a_vast_ball(connect, service):
    client = connect(service.url)
    table = client.grid(7).local_table(10**14 // 3, 36, 10**14)
    with pytest.raises(ValueError, match="past int64"):
        client.grid(7).local_table(1, 60, 4)
    own = table.indices[: table.size].tolist()
    assert max(own) > 2**32
    found = np.append(table.indices, -1)[table.adjacency].tolist()
    assert found == [Grid(7).adjacency(36, index, index + 1)[0].tolist() for index in own]
