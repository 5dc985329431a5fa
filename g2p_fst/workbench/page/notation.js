// Colours the grammar's notation in the editor, and marks the line of an error.

import { Decoration, Direction, EditorView, RangeSetBuilder, StateEffect, StateField, ViewPlugin, WidgetType } from "/editor/index.js";
import { h } from "./elements.js";

const COMMENT = String.raw`(?<comment>^\s*#.*|(?<=  |\t)#.*)`;
const EDIT = String.raw`^ *(?:include(?= )|(?:drop|replace|before|after):)`;
const RIGHT_TO_LEFT = String.raw`(?<rtl>(?:[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}][\p{M}\u200c\u200d]*)+)`;
const STATEMENT = String.raw`^(?:onset|coda|nucleus|sequence|feature|pattern|one primary|unstressable)\b|\bunless\b`;
const TOKENS = {
  rules: [COMMENT, String.raw`(?<string>"\S*?")`, String.raw`(?<operator>->|[→/_|=#∅*+{}()]|\$\d+)`, String.raw`(?<feature>\[[^\]]*\])`,
    "(?<cost><[^<>]*>)", `(?<keyword>${EDIT}|${STATEMENT})`, String.raw`(?<class>(?<![\p{L}\p{M}])\p{Lu}[\p{L}\p{N}]*)`, RIGHT_TO_LEFT],
  tsv: [COMMENT, String.raw`(?<tab>\t)`, `(?<keyword>${EDIT})`, "(?<operator>[ˈˌ|∅])", RIGHT_TO_LEFT],
  toml: ["(?<comment>#.*)", String.raw`(?<string>"(?:[^"\\]|\\.)*"|'[^']*')`, String.raw`(?<keyword>^\s*\[.*\])`,
    String.raw`(?<class>^\s*[\w.-]+(?=\s*=))`, String.raw`(?<cost>\b(?:\d[\d_.]*|true|false)\b)`],
};

// Each right-to-left word is isolated, or a rule's two sides would swap places.
const isolated = Decoration.mark({ class: "n-rtl", attributes: { dir: "rtl" }, bidiIsolate: Direction.RTL });

export function highlighting(name) {
  const pattern = new RegExp((TOKENS[name.split(".").at(-1)] ?? TOKENS.rules).join("|"), "gu");
  function marks(view) {
    const found = new RangeSetBuilder(), { doc } = view.state;
    for (let number = doc.lineAt(view.viewport.from).number; number <= doc.lineAt(view.viewport.to).number; number++) {
      const line = doc.line(number);
      for (const match of line.text.slice(0, 2000).matchAll(pattern)) {
        const kind = Object.keys(match.groups).find(own => match.groups[own] !== undefined), from = line.from + match.index;
        found.add(from, from + match[0].length, kind === "rtl" ? isolated : Decoration.mark({ class: `n-${kind}` }));
      }
    }
    return found.finish();
  }
  const update = function (change) {
    if (change.docChanged || change.viewportChanged) this.marks = marks(change.view);
  };
  return ViewPlugin.define(view => ({ marks: marks(view), update }), {
    decorations: plugin => plugin.marks,
    provide: plugin => EditorView.bidiIsolatedRanges.of(view => view.plugin(plugin)?.marks ?? Decoration.none),
  });
}

class Message extends WidgetType {
  constructor(error) {
    super();
    this.error = error;
  }

  toDOM() {
    return h("div.fault", [this.error.cause, this.error.hint].filter(Boolean).join("\n"));
  }
}

/** Its value is an error with a line, or null. */
export const showFault = StateEffect.define();

export const faults = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, changes, newDoc }) {
    const effect = effects.find(own => own.is(showFault));
    if (!effect) return marks.map(changes);
    if (!effect.value) return Decoration.none;
    const line = newDoc.line(Math.min(effect.value.line, newDoc.lines));
    const message = Decoration.widget({ widget: new Message(effect.value), block: true, side: 1 });
    return Decoration.set([Decoration.line({ class: "faulty" }).range(line.from), message.range(line.to)]);
  },
  provide: field => EditorView.decorations.from(field),
});
