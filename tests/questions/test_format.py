"""Redis entries and ETags outlive a release, so changed bytes need a new format version."""

import hashlib

from hypercoord.formats.encoding import FORMAT_VERSION

DIGESTS = {1: "da426e35087abc29", 2: "52834c10061f0438"}

ROUTES = [
    *("tiles/0", "tiles/31", "tiles/31/path", "tiles/31/neighbours?by=vertex"),
    *("tiles/31/distance/900", "tiles/31/route/900", "tiles/31/ring/2", "tiles/31/disk/2"),
    *("tiles/31/walk?turns=2,3", "tiles/31/relative/900", "tiles/31/absolute/900"),
    *("tiles/31/geometry?origin=900", "locate?x=0.5&y=0", "locate?x=-0.4&y=0"),
    *("levels?limit=3", "levels/3", "levels/1/tiles", "levels/1/tiles?format=csv"),
    *(f"adjacency?radius=2&format={name}" for name in ("npy", "json", "csv", "mtx", "graphml")),
    "partitions/1?radius=4&parts=3",
    "picture.svg?radius=2&origin=31&branches=true",
]


def test_the_bytes_of_this_format_version_have_not_changed(client):
    digest = hashlib.sha256()
    for grid in ("7/p,3/leftmost", "15/p-2,4/preferred"):
        for route in ROUTES:
            response = client.get(f"/v1/{grid}/{route}")
            assert response.status_code == 200
            digest.update(response.data)
    assert digest.hexdigest()[:16] == DIGESTS[FORMAT_VERSION]
