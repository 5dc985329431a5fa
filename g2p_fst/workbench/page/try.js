// Try: the best pronunciations of what is typed, and why one of its words sounds as it does.

import { byId, cautions, complaint, fill, h, link, linked, onRequest, phones, share, table, tag, word } from "./elements.js";
import { ask, coalesced, state, watch } from "./server.js";

const RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/u;
const SOURCES = { exception: "the exceptions", lexicon: "the lexicon" };

let words = [], chosen = 0, expected = "";

const pronounce = coalesced(async () => {
  const text = byId("text").value;
  try {
    const answer = text.trim() ? await ask("pronounce", { text }) : { words: [], warnings: [] };
    const before = words[chosen]?.word;
    words = answer.words;
    const still = words[chosen]?.word === before ? chosen : words.length - 1;
    choose(Math.max(still, 0), answer.warnings, before);
  } catch (problem) {
    words = [];
    choose(0);
    fill(byId("best"), complaint(problem));
  }
});

function choose(place, warnings = [], before = words[chosen]?.word) {
  chosen = place;
  const own = words[chosen];
  if (own?.word !== before) expected = byId("expect").value = "";
  const token = (one, index) => h("button", { "aria-pressed": index === chosen, onclick: () => choose(index) },
    word(one.word), one.best.length ? phones(one.best[0].symbols) : "?");
  const hadFocus = byId("tokens").contains(document.activeElement);
  fill(byId("tokens"), words.length > 1 && words.map(token)).dir = direction(byId("text").value);
  if (hadFocus) byId("tokens").children[chosen]?.focus();
  const candidate = (one, rank) => h("li", h("span.grow", phones(one.symbols, rank ? own.best[0].symbols : "")),
    one.source !== "model" ? tag(one.source) : own.best[0].source === "model" && share(one.probability));
  fill(byId("best"), cautions(warnings), own && h("ol.best", { "aria-label": "Best pronunciations" }, own.best.map(candidate)),
    own?.failure && complaint({ details: { cause: `${own.word}: ${own.failure}` } }),
    !own && h("p.quiet", "You will see its best pronunciations, its morphs, and each rule that applies."));
  byId("expecting").hidden = !own;
  explain();
}

const explain = coalesced(async () => {
  const own = words[chosen];
  try {
    const report = own && await ask("explain", { word: own.word, expect: expected });
    if (own?.word !== words[chosen]?.word) return;
    fill(byId("verdict"), report?.verdict.map(paragraph));
    fill(byId("explanation"), report && explanation(report));
  } catch (problem) {
    fill(byId("verdict"), complaint(problem));
    if (!expected) fill(byId("explanation"));
  }
});

const direction = text => (RIGHT_TO_LEFT.test(text) ? "rtl" : "ltr");
const section = (title, ...content) => [h("h3", title), content];
const cost = number => (Math.abs(number) < 0.005 ? "" : number.toFixed(2));

function paragraph({ lines, cells, numbers }) {
  return lines ? h("p", linked(lines.join("\n"))) : table(cells[0], cells.slice(1), numbers);
}

function explanation(report) {
  const { tree, letters, syllables, reading } = report, dir = direction(report.word), isListed = report.source !== "model";
  const syllable = ([text, stress]) => h(`div.${stress.replace(" ", "-") || "unstressed"}`, phones(text), h("small", stress.split(" ")[0]));
  const letter = ([text, sounds, own]) => h("div", word(text), phones(sounds), own !== null && h("small", { title: "Cost" }, own ? own.toFixed(1) : ""));
  const machine = ([name, own, result, file]) => [file ? link(name, file) : name, own, phones(result)];
  const origin = ([text, source]) => h("div.quiet", word(text), " from ", linked(source));
  return [
    cautions(report.notes),
    isListed && h("p", `This comes from ${SOURCES[report.source]}`, report.place && [", ", linked(report.place)], "."),
    syllables.length > 0 && section("Syllables and stress", h("div.cells.syllables", syllables.map(syllable))),
    letters && section("Letters and phones", h("div.cells.letters", { dir }, letters.map(letter))),
    steps("Rules that changed the entry", report.finishing),
    isListed && report.predicted && section("Without that entry", phones(report.predicted, report.answer)),
    tree && section("Morphs", h("div.wide", { dir }, branch(tree)), report.origins.filter(own => own[1] !== "the n-gram").map(origin)),
    reading && section("Read as", h("div.cells", { dir }, reading.pieces.map(([text, sounds]) => letter([text, sounds, null]))),
      reading.lines.map(line => h("div", h("code", linked(line))))),
    steps("Derivation", report.rules),
    report.machines.length > 0 && section("Costs", table(["Machine", "Cost", "Result, if changed"], report.machines.map(machine), [1])),
    report.pieces.map(piece => h("div.piece", h("h4", word(piece.word)), explanation(piece))),
  ];
}

function branch({ name, children, letters, gloss, place }) {
  if (children) return h("div.tree", h("span.name", name), h("div.branches", children.map(branch)));
  const label = [name, gloss].filter(Boolean).join(" "), [file, line] = place?.split(":") ?? [];
  return h("div.tree", word(letters || "∅"), h("span.name", place ? link(label, file, Number(line)) : label));
}

function steps(title, rules) {
  const step = rule => h("li", h("code", linked(rule.rule)), h("div", phones(rule.before, rule.after),
    rule.after !== rule.before && [" → ", phones(rule.after, rule.before)], " ", h("span.quiet", cost(rule.cost))));
  return rules.length > 0 && section(title, h("ol.steps", rules.map(step)));
}

byId("text").addEventListener("input", pronounce);
byId("expecting").addEventListener("submit", event => {
  event.preventDefault();
  expected = byId("expect").value.trim();
  explain();
});
onRequest("try-word", text => {
  byId("text").value = text;
  pronounce();
});
watch(["model"], () => (state.model || !byId("text").value) && pronounce());
