// Changes: what the last edit mended, broke, or just made different.

import { byId, cautions, counted, fill, h, linked, phones, request, table, tag, word } from "./elements.js";
import { ask, coalesced, state, watch } from "./server.js";

const AT_A_TIME = 100;

function row([text, old, now, verdict, expected, place]) {
  const onclick = event => {
    event.preventDefault();
    request("try-word", text);
  };
  const sounds = (own, other) => (own ? phones(own, other) : h("span.quiet", "no pronunciation"));
  const wanted = verdict !== "mended" && expected && phones(expected);
  return [tag(verdict), h("a", { href: "#try", onclick }, word(text)), sounds(old, now), sounds(now, old), [wanted, " ", linked(place)]];
}

function group(own, most = AT_A_TIME) {
  const { title, total, rows } = own, changed = rows.length - (own.counts["still failing"] ?? 0);
  const heading = ["", "Word", "Before", "Now", rows.some(change => change[4]) ? "Expected" : ""];
  const more = h("button", { onclick: () => element.replaceWith(group(own, 5 * most)) }, `Show more of the ${counted(rows.length)}`);
  const element = h("div",
    h("h4", h("bdi", title), h("span.quiet", `: ${changed ? counted(changed) : "none"} of ${counted(total)} changed`)),
    rows.length > 0 && table(heading, rows.slice(0, most).map(row)), rows.length > most && more);
  return element;
}

watch(["comparison"], coalesced(async () => {
  const groups = (await ask("changes")).filter(own => own.total), counts = new Map();
  const distinct = new Set(groups.flatMap(own => own.rows.map(change => `${change[3]}\t${change[0]}`)));
  for (const verdict of [...distinct].map(key => key.split("\t")[0])) counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
  fill(byId("tally"), [...counts].map(([verdict, count]) => tag(`${counted(count)} ${verdict}`)));
  const promise = h("p.quiet", "After each save, the words that changed are listed here: those of the examples, and of the list under Review.");
  fill(byId("changed"), state.comparison > 1 && groups.length || counts.size ? groups.map(own => group(own)) : promise);
}));

watch(["warnings"], () => {
  const { warnings = [] } = state, title = `${counted(warnings.length)} ${warnings.length > 1 ? "warnings" : "warning"} from the compile`;
  fill(byId("warnings"), warnings.length > 0 && h("details", h("summary", title), cautions(warnings)));
});
