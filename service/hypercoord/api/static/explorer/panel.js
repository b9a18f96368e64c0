// The panel beside the disk: a tile's names, its path, its route and its neighbours.

import { byId, html, shorten } from "./dom.js";
import { inPaper } from "./view.js";

// Longer lists show only their ends, and longer names go unexplained.
const TRAIL_ENDS = 5;
const EXPLAINED_LEVELS = 6;

const count = (number, noun) => `${number.toLocaleString("en-GB")} ${noun}${number === 1 ? "" : "s"}`;
const chip = (id) => html("button", { type: "button", class: "chip", "data-go": id }, shorten(id));

function explainCoordinate(p, tile) {
  const general = "the number, in the basis of the levels’ sizes";
  if (tile.level >= EXPLAINED_LEVELS) return general;
  const digits = tile.coordinate.split(p < 15 ? "" : ".");
  const sizes = [1n, BigInt(p - 4)];
  while (sizes.length < digits.length) sizes.push(sizes[1] * sizes.at(-1) - sizes.at(-2));
  const terms = digits.map((digit, i) => `${digit}×${sizes[digits.length - 1 - i]}`);
  return `${tile.number} = ${terms.join(" + ")}, in the basis of the levels’ sizes`;
}

function explainRanks(ranks) {
  if (!ranks.length) return "the root of its sector";
  if (ranks.length >= EXPLAINED_LEVELS) return "which son to take at each level, from the root";
  return `from the root, take ${ranks.map((rank) => `son ${rank}`).join(", then ")}`;
}

function names({ grid, tile, path }) {
  const index = ["index", tile.index, "its place in the plane, counting ring by ring"];
  const { sector, number, coordinate } = tile;
  const meaning = () => (tile.ring ? explainCoordinate(grid.p, tile) : "");
  const digits = coordinate === null ? [] : [["coordinate", `s${sector}c${coordinate}`, meaning()]];
  if (!tile.ring) return [["id", tile.id, "in no sector"], ...digits, index];
  const spelt = number.length > 15 ? `a number of ${count(number.length, "digit")}` : `number ${number}`;
  return [
    ["id", tile.id, `sector ${sector}, ${spelt}`],
    ...digits,
    ["path", `s${sector}p${path.ranks.join(".")}`, explainRanks(path.ranks)],
    index,
  ];
}

function standing({ tile, grid }) {
  if (!tile.ring) return `The centre. Its ${tile.sons.length} neighbours are the sectors’ roots.`;
  const colour = tile.colour === "B" ? "black" : "white";
  return (
    `Level ${tile.level.toLocaleString("en-GB")}, ${count(tile.ring, "step")} from the centre. ` +
    `A ${colour} node of the ${grid.tree} tree${tile.type ? ` (type ${tile.type})` : ""}, with ` +
    `${count(tile.sons.length, "son")}.`
  );
}

/** Tiles in a row, with the step that leads to each. */
function showTrail(list, ids, step) {
  const item = (i) =>
    html("li", {}, i ? html("span", { class: "step" }, `${step(i - 1)} →`) : "", chip(ids[i]));
  const places = [...ids.keys()];
  const skipped = ids.length - 2 * TRAIL_ENDS;
  if (skipped <= 2) return list.replaceChildren(...places.map(item));
  const gap = html("li", { class: "step" }, `… ${count(skipped, "more tile")} …`);
  list.replaceChildren(...places.slice(0, TRAIL_ENDS).map(item), gap);
  list.append(...places.slice(-TRAIL_ENDS).map(item));
}

function showCurl(name, answer) {
  const place = byId(`${name}-curl`);
  if (!answer) return place.replaceChildren();
  const code = html("code", { tabindex: 0 }, answer.curl);
  const copy = html("button", { type: "button", "aria-label": `Copy the ${name} command` }, "Copy");
  copy.addEventListener("click", async () => {
    // The clipboard is closed to pages served by plain HTTP, so the text is selected as well.
    getSelection().selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(answer.curl);
      copy.textContent = "Copied";
    } catch {
      copy.textContent = "Selected";
    }
  });
  place.replaceChildren(code, copy);
}

function showPath({ path, tile }) {
  const note = (text) => byId("path").replaceChildren(html("li", { class: "step" }, text));
  if (!tile.ring) note("The centre is in no tree.");
  else if (!path.tiles) note(`${count(tile.ring, "tile")}, too many to list. Its ranks are above.`);
  else showTrail(byId("path"), path.tiles, (i) => `son ${path.ranks[i]}`);
}

function showRoute({ route }) {
  byId("clear").hidden = !route;
  byId("distance").replaceChildren();
  if (route) {
    const distance = html("b", {}, `Distance ${route.distance.toLocaleString("en-GB")}`);
    const rest = route.tiles ? "" : " The route is too long to list.";
    byId("distance").append(distance, ` from ${shorten(route.from)} to ${shorten(route.to)}.${rest}`);
  }
  showTrail(byId("route"), route?.tiles ?? [], (i) => `side ${route.sides[i]}`);
}

export function showPanel(shown) {
  const { tile, around, grid } = shown;
  const [sides, atVertex] = grid.schlafli;
  const paper = inPaper(shown.view.tiling) ? ` In Margenstern’s paper, p = ${grid.p}.` : "";
  byId("schlafli").textContent = `${sides} sides to a tile, ${atVertex} tiles at a vertex.${paper}`;
  byId("sectors").textContent = sides;
  byId("chosen").textContent = shorten(tile.id);
  byId("standing").textContent = standing(shown);
  byId("names").replaceChildren(
    ...names(shown).flatMap(([kind, name, meaning]) => [
      html("dt", {}, kind),
      html("dd", {}, html("code", { "data-name": kind }, name), html("small", {}, meaning)),
    ]),
  );
  showPath(shown);
  showRoute(shown);
  const row = ({ side, id, relation, back_side: back }) =>
    html("tr", {}, ...[side, chip(id), relation, back].map((cell) => html("td", {}, cell)));
  byId("neighbours").replaceChildren(...around.neighbours.map(row));
  const answers = { tile, path: shown.path, route: shown.route, neighbours: around };
  for (const [name, answer] of Object.entries(answers)) showCurl(name, answer);
  document.title = `${shorten(tile.id)} in {${sides},${atVertex}} · hypercoord`;
}
