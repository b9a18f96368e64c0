// What each control, click and key does.

import { byId } from "./dom.js";
import { onDrag } from "./drag.js";
import { Journey } from "./journey.js";
import { setKey } from "./key.js";
import { angle, apply, compose, polar, wrapped, ZERO } from "./motions.js";
import { measure } from "./outlines.js";
import { CENTRE, inPaper, poseOf, readTiling, start } from "./view.js";

const ARROWS = { ArrowRight: 0, ArrowUp: 0.5, ArrowLeft: 1, ArrowDown: -0.5 };
// A tile reached by an arrow key is brought to the middle once it is smaller than this.
const LEAST_ROOM = 45;

const disk = byId("disk");
const journey = new Journey(disk);
const on = (id, event, action) => byId(id).addEventListener(event, action);

const picking = () => byId("pick").getAttribute("aria-pressed") === "true";

function setPicking(pressed) {
  byId("pick").setAttribute("aria-pressed", pressed);
  disk.classList.toggle("picking", pressed);
}

function onSubmit(id, action) {
  on(id, "submit", (event) => {
    event.preventDefault();
    // A phone's keyboard would cover the answer.
    if (matchMedia("(pointer: coarse)").matches) document.activeElement.blur();
    action();
  });
}

function changeTiling(text) {
  const tiling = readTiling(text);
  if (tiling === journey.wish.tiling) journey.go({});
  else journey.go({ ...start(tiling), ...(!inPaper(tiling) && { tree: "leftmost" }) });
}

/** Choose the neighbour whose side lies most nearly in a direction on the screen. */
function stepTowards(direction) {
  const { scene, view, around } = journey.shown;
  if (!scene.tiles.has(view.tile)) return journey.go({ tile: view.origin });
  const placed = (id) => compose(poseOf(view), scene.tiles.get(id).motion);
  const motion = placed(view.tile);
  const [x, y] = apply(motion, ZERO);
  const misses = scene.sideDirections(view.tile, around.neighbours).map((side) => {
    const [sideX, sideY] = apply(motion, polar(scene.shape.inner, side));
    return Math.abs(wrapped(angle([sideX - x, sideY - y]) - direction));
  });
  const { id } = around.neighbours[misses.indexOf(Math.min(...misses))];
  const roomy = scene.tiles.has(id) && measure(scene.shape, placed(id)).room >= LEAST_ROOM;
  return journey.go(roomy ? { tile: id } : { tile: id, origin: id });
}

const centreOnChosen = () => journey.go({ origin: journey.wish.tile });
const goHome = () => journey.go({ origin: CENTRE, tile: CENTRE });

onSubmit("tiling-form", () => changeTiling(byId("tiling").value));
on("tiling", "change", () => changeTiling(byId("tiling").value));
for (const button of document.querySelectorAll("#examples button")) {
  button.addEventListener("click", () => changeTiling(button.textContent));
}
onSubmit("key-form", () => {
  setKey(byId("key").value);
  byId("key").value = "";
  journey.arrive();
});
for (const name of ["tree", "labels", "fill"]) {
  on(name, "change", () => journey.go({ [name]: byId(name).value }));
}
on("branches", "change", () => journey.go({ branches: String(byId("branches").checked) }));
onSubmit("tile-form", () => journey.go({ tile: byId("tile").value }, true));
onSubmit("to-form", () => journey.go({ to: byId("to").value.trim() }));
on("centre", "click", centreOnChosen);
on("home", "click", goHome);
on("clear", "click", () => {
  byId("to").focus();
  journey.go({ to: "" });
});
on("pick", "click", () => setPicking(!picking()));

onDrag(disk, { pull: (from, to) => journey.pull(from, to), release: () => journey.release() });

disk.addEventListener("click", (event) => {
  const id = event.target.dataset.tile;
  if (!id) return;
  if (picking() || event.shiftKey) journey.go({ to: id });
  else journey.go(id === journey.wish.tile ? { origin: id } : { tile: id });
  setPicking(false);
});

disk.addEventListener("keydown", (event) => {
  if (!journey.shown || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key in ARROWS) stepTowards(ARROWS[event.key] * Math.PI);
  else if (event.key === "Enter") centreOnChosen();
  else if (event.key === "Home") goHome();
  else return;
  event.preventDefault();
});

document.addEventListener("click", (event) => {
  const id = event.target.dataset.go;
  if (!id) return;
  journey.go(picking() ? { to: id } : { tile: id }, !picking());
  setPicking(false);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") setPicking(false);
});

addEventListener("popstate", () => journey.arrive());
// Which labels can be read depends on the disk's size.
new ResizeObserver(() => journey.redraw()).observe(disk);
journey.arrive();
