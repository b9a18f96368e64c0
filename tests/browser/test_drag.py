"""Dragging the plane, by mouse and by touch."""

import pytest

from hypercoord import Grid

pytestmark = pytest.mark.system

by_both = pytest.mark.parametrize("device", ["laptop", "phone"], indirect=True)


@by_both
@pytest.mark.parametrize(("k", "q"), [(7, 3), (3, 7), (8, 8)])
def test_the_tile_that_is_held_follows_the_pointer(explorer, device, k, q):
    explorer.open(f"tiling={k},{q}")
    chosen, rings = explorer.view["tile"], [0]
    for _ in range(3):
        held = explorer.tile_at(0.7 + 0.1j)
        explorer.drag(0.7 + 0.1j, -0.7 + 0.1j, touch="has_touch" in device)
        assert explorer.tile_at(-0.7 + 0.1j) == held
        assert explorer.tile_at(0j) == explorer.view["origin"]
        rings.append(Grid.from_schlafli(k, q).tile(explorer.view["origin"]).ring)
    assert rings == sorted(set(rings))
    # A drag is no click, and does not scroll the page.
    assert explorer.view["tile"] == chosen
    assert explorer.page.evaluate("scrollY") == 0


@by_both
def test_a_drag_is_one_step_of_history_and_a_link_shows_its_end(explorer, device):
    explorer.open("origin=s3n" + "7" * 200)
    before, start = explorer.view, explorer.outlines
    explorer.drag(0.1 - 0.6j, 0.3j, touch="has_touch" in device)
    dragged = explorer.outlines
    assert dragged.keys() != start.keys()
    explorer.page.reload()
    explorer.settle()
    assert explorer.outlines == dragged
    explorer.page.go_back()
    explorer.settle()
    assert (explorer.view, explorer.outlines) == (before, start)


def test_a_small_drag_stays_and_the_origin_can_be_centred_again(explorer):
    explorer.open("tile=s0n0")
    start = explorer.outlines
    explorer.drag(0j, 0.1j)
    assert (explorer.view["origin"], explorer.tile_at(0.33j)) == ("s0n0", "s0n0")
    explorer.click("#centre")
    assert explorer.outlines == start


@pytest.mark.parametrize("device", ["phone"], indirect=True)
def test_a_tap_that_wobbles_chooses_a_tile_also_after_a_drag(explorer):
    explorer.open()
    explorer.drag(0.5 + 0j, 0j, touch=True)
    tile = explorer.tile_at(0.5j)
    explorer.drag(0.5j, 0.52j, touch=True, steps=1)
    explorer.wait_for_title(tile)


def test_a_drag_that_the_service_does_not_answer_goes_back(explorer, errors):
    explorer.open()
    view, start = explorer.view, explorer.outlines
    explorer.page.route("**/batch", lambda route: route.abort())
    explorer.drag(0.7 + 0j, -0.7 + 0j)
    assert "did not answer" in explorer.text("#view-error")
    assert (explorer.view, explorer.outlines) == (view, start)
    errors[:] = [error for error in errors if "ERR_FAILED" not in error]
