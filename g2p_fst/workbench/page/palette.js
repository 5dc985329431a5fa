// The inventory's phones as buttons. One goes into the field of phones that was last used, or else into the editor.

import { insert } from "./edit.js";
import { byId, fill, h } from "./elements.js";
import { ask, state, watch } from "./server.js";

let field = null;

document.addEventListener("focusin", ({ target }) => {
  if (target.matches("input.ipa")) field = target;
  else if (byId("editor").contains(target)) field = null;
});

function put(symbol) {
  const input = field?.checkVisibility() ? field : byId("correction").checkVisibility() ? byId("correction") : null;
  if (!input) return insert(symbol);
  const before = input.value.slice(0, input.selectionStart), after = input.value.slice(input.selectionEnd);
  const spaced = (/\S$/.test(before) ? " " : "") + symbol + (/^\S/.test(after) ? " " : "");
  input.setRangeText(spaced, input.selectionStart, input.selectionEnd, "end");
  input.focus();
}

// The toolbar is one stop for Tab, and the arrow keys move within it.
byId("palette").addEventListener("keydown", event => {
  const buttons = [...byId("palette").querySelectorAll("button")], step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (step) buttons.at((buttons.indexOf(event.target) + step) % buttons.length).focus();
});

watch(["model"], async () => {
  if (!state.model) return;
  const { palette } = await ask("model");
  const button = symbol => h("button", { tabindex: -1, onclick: () => put(symbol) }, symbol);
  fill(byId("palette"), Object.entries(palette).map(([name, symbols]) => h("span", { role: "group", "aria-label": name }, symbols.map(button))));
  byId("palette").querySelector("button").tabIndex = 0;
});
