// The fields and menus, the errors beside them, and which answer is scrolled into view.

import { byId } from "./dom.js";
import { CHOICES, inPaper } from "./view.js";

export const FIELDS = ["tiling", "tile", "to"];

export function showProblem(problem) {
  byId("key-form").hidden = problem?.field !== "key";
  for (const field of [...FIELDS, "key", "view"]) {
    const here = problem?.field === field;
    byId(`${field}-error`).textContent = here ? problem.message : "";
    byId(field)?.setAttribute("aria-invalid", here);
    if (here) byId(`${field}-error`).parentElement.scrollIntoView({ block: "nearest" });
  }
  if (problem?.field === "key") byId("key").focus();
}

/** `kept` lists the fields whose text must stay. */
export function showControls(view, kept) {
  for (const name of [...FIELDS, ...Object.keys(CHOICES)]) {
    if (name === "branches") byId(name).checked = view.branches === "true";
    else if (!kept.includes(name)) byId(name).value = view[name];
  }
  if (!kept.includes("tiling")) byId("tiling").value = `{${view.tiling}}`;
  for (const option of document.querySelectorAll("option.paper")) {
    option.disabled = !inPaper(view.tiling);
  }
}

/** Scroll as little as brings a field's answer into view. Of a long one, its start must show. */
export function reveal(field) {
  byId(`${field}-answer`).scrollIntoView({ block: "nearest" });
  byId(`${field}-form`).scrollIntoView({ block: "nearest" });
}
