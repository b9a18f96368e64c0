"""A ball cut into parts, against brute force."""

from collections import defaultdict

import pytest

from hypercoord import Grid, ParameterError, Partition
from tests.core.cases import ball_of, on, on_tilings, small_radius


def brute_force(plane, radius, parts):
    owned = [[] for _ in range(parts)]
    owned[0].append(range(1))
    for ring in map(plane.ring_tiles, range(1, radius + 1)):
        for part in range(parts):
            if share := ring[part * len(ring) // parts : (part + 1) * len(ring) // parts]:
                owned[part].append(share)
    owner = {tile: part for part in range(parts) for share in owned[part] for tile in share}
    sends = [defaultdict(set) for _ in range(parts)]
    receives = [defaultdict(set) for _ in range(parts)]
    for tile, part in owner.items():
        for other in plane.around(tile):
            if owner.get(other, part) != part:
                sends[part][owner[other]].add(tile)
                receives[part][owner[other]].add(other)
    return [
        Partition(
            part=part,
            size=sum(map(len, owned[part])),
            owned=tuple(owned[part]),
            receive={other: sorted(tiles) for other, tiles in receives[part].items()},
            send={other: sorted(tiles) for other, tiles in sends[part].items()},
        )
        for part in range(parts)
    ]


def all_parts(grid, radius, parts):
    return [grid.partition(part, radius=radius, parts=parts) for part in range(parts)]


@on_tilings
@pytest.mark.parametrize("parts", [1, 2, 3, 7, 16, 100])
def test_partitions_are_those_found_by_brute_force(grid, parts):
    plane = ball_of(grid)
    for radius in {0, 1, 2, small_radius(plane, 2000)}:
        assert all_parts(grid, radius, parts) == brute_force(plane, radius, parts), radius


@pytest.mark.parametrize(("radius", "halo"), [(11, 28), (30, 75)])
def test_the_largest_halo_of_the_heptagrid_in_16_parts(radius, halo):
    parts = all_parts(Grid(7), radius, 16)
    assert max(sum(map(len, part.receive.values())) for part in parts) == halo


@on([7], trees=["preferred"])
def test_the_parts_of_a_ball_past_int64_fit_together(grid):
    parts = all_parts(grid, 70, 4)
    assert sum(part.size for part in parts) == grid.disk_size(70)
    for part in parts:
        assert part.receive == {
            other.part: other.send[part.part] for other in parts if part.part in other.send
        }
        for other, tiles in part.receive.items():
            touched = {n.index for tile in part.send[other] for n in grid.neighbours(tile)}
            assert tiles == sorted(t for t in touched if any(t in r for r in parts[other].owned))


@pytest.mark.parametrize(
    ("part", "radius", "parts", "message"),
    [
        (4, 2, 4, "part must be from 0 to 3, not 4"),
        (-1, 2, 4, "part must be from 0 to 3, not -1"),
        (0, 2, 0, "parts must be 1 or more"),
        (0, -1, 4, "radius must be 0 or more"),
    ],
)
def test_a_bad_partition_is_refused(part, radius, parts, message):
    with pytest.raises(ParameterError, match=message):
        Grid(7).partition(part, radius=radius, parts=parts)
