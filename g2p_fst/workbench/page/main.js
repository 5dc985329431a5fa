// The frame: status, errors, tabs and the theme.

import "./try.js";
import "./edit.js";
import "./review.js";
import "./see.js";
import "./changes.js";
import "./palette.js";
import { byId, described, fill, h, onRequest } from "./elements.js";
import { ask, hurry, keepRefreshing, state, watch } from "./server.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

function showTab(name) {
  for (const tab of tabs) {
    const isChosen = tab.id === `${name}-tab`;
    tab.setAttribute("aria-selected", isChosen);
    tab.tabIndex = isChosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls")).hidden = !isChosen;
  }
}

tabs.forEach((tab, place) => {
  tab.addEventListener("click", () => showTab(tab.getAttribute("aria-controls")));
  tab.addEventListener("keydown", event => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key], next = step && tabs.at((place + step) % tabs.length);
    if (!next) return;
    next.click();
    next.focus();
  });
});
onRequest("show-tab", showTab);
showTab("edit");

watch(["name", "copying"], () => {
  document.title = `${state.name} · g2p-fst`;
  byId("name").textContent = state.name;
  byId("copying").textContent = state.copying;
  byId("read-only").hidden = !state.copying;
});

watch(["activities", "error", "model"], () => {
  const activity = state.activities.at(-1), bar = byId("bar");
  const idle = !state.error ? "Up to date" : state.model && !state.error.isFinal ? "The last good model answers" : "No model";
  byId("status").textContent = activity ? `${activity.title}…` : idle;
  bar.hidden = byId("cancel").hidden = !activity;
  if (activity?.share == null) bar.removeAttribute("value");
  else bar.value = activity.share;
});
byId("cancel").addEventListener("click", () => ask("cancel").then(hurry));

watch(["error", "files"], () => {
  const { error } = state, again = h("button", { onclick: () => ask("compile").then(hurry) }, "Compile again");
  byId("error").hidden = !error;
  fill(byId("error"), error && [described(error), !error.line && !error.isFinal && again]);
});

function applyTheme() {
  document.documentElement.style.colorScheme = localStorage.theme = byId("theme").value;
}
byId("theme").value = localStorage.theme ?? "light dark";
byId("theme").addEventListener("change", applyTheme);
applyTheme();

history.replaceState(null, "", "/"); // the cookie has the token now, and a screenshot should not
keepRefreshing();
