// See: a paradigm, a word's lattice, a machine, or the evaluation report.

import { byId, complaint, fill, h, options, phones, table, word } from "./elements.js";
import { ask, coalesced, hurry, state, watch } from "./server.js";

let address = null, isShown = false;

function image(svg, alt) {
  if (address) URL.revokeObjectURL(address);
  address = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  return h("img", { src: address, alt, onclick: ({ target }) => target.classList.toggle("whole") });
}

const SIGHTS = {
  async paradigm(lemma) {
    const row = ([form, upos, features, symbols]) => [word(form), phones(symbols), upos, h("span.quiet", features.replaceAll("|", "  "))];
    return table(["Form", "Pronunciation", "Part of speech", "Features"], (await ask("paradigm", { lemma })).map(row));
  },
  lattice: async text => image(await ask("lattice", { word: text }), `The lattice of ${text}`),
  async machine() {
    const name = byId("machine").value;
    return image(await ask("machine", { name }), name ? `The machine ${name}` : "The machines in their order");
  },
  async report() {
    setTimeout(hurry, 30);
    await ask("evaluate", { lookup: !byId("no-lookup").checked });
    return h("iframe", { src: "/report", sandbox: "allow-scripts", title: "The evaluation report" });
  },
};

const show = coalesced(async () => {
  const text = byId("subject").value.trim();
  isShown = Boolean(text) || byId("subject-field").hidden;
  fill(byId("picture"), isShown ? await SIGHTS[byId("sight").value](text).catch(complaint) : h("p.quiet", "Type a word."));
});

byId("sight").addEventListener("change", ({ target: { value } }) => {
  byId("subject-field").hidden = !["paradigm", "lattice"].includes(value);
  byId("machine-field").hidden = value !== "machine";
  byId("lookup-field").hidden = value !== "report";
  show();
});
byId("machine").addEventListener("change", show);
byId("seeing").addEventListener("submit", event => {
  event.preventDefault();
  show();
});
byId("see-tab").addEventListener("click", () => {
  byId("subject").value ||= byId("text").value.trim().split(/\s+/)[0];
  if (byId("sight").value !== "report") show();
});

watch(["model"], async () => {
  if (!state.model) return;
  const { machines, rules } = await ask("model");
  options(byId("machine"), [["", "all, in order"], ...machines.map(name => [name]), ...rules.map(rule => [rule.split(": ")[0], rule])]);
  if (isShown && !byId("see").hidden && byId("sight").value !== "report") show();
});
