// One frame of the disk.

import { layersOf } from "./layers.js";
import { loupe } from "./loupe.js";
import { compose } from "./motions.js";
import { measure, RIM } from "./outlines.js";

const LEGIBLE_PIXELS = 7.5;
// Tiles with less room than this are not missed while they move.
const FINEST_MOVING = 6;

/** Draw a survey. `placings` pairs scenes with their motions: one when still, two on the move. */
export function drawDisk(disk, shown, placings, moving) {
  const spots = new Map();
  for (const [{ shape, tiles, origin }, placing] of placings) {
    for (const tile of tiles.values()) {
      const motion = compose(placing, tile.motion);
      const spot = { tile, motion, zoom: 1, ...measure(shape, motion) };
      if (!moving || spot.room >= FINEST_MOVING || tile.id === origin) spots.set(tile.id, spot);
    }
  }
  const box = disk.getBoundingClientRect();
  const least = (LEGIBLE_PIXELS * 2 * RIM) / Math.min(box.width, box.height);
  const lens = !moving && !shown.view.shift && loupe(shown, spots, least);
  disk.dataset.fill = shown.fill;
  disk.replaceChildren(...layersOf(shown, spots, least), ...(lens ? [lens] : []));
}
