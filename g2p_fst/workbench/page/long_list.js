// A list box of any length. Only the rows in sight are elements.

import { fill } from "./elements.js";

const SPARE_ROWS = 10;

export class LongList {
  items = [];
  place = 0;

  /** `draw` makes an item's element. `onSelect` is told of the item that is selected, if there is any. */
  constructor(box, draw, onSelect) {
    Object.assign(this, { box, draw, onSelect });
    this.height = parseFloat(getComputedStyle(box).getPropertyValue("--row"));
    box.addEventListener("scroll", () => this.redraw(), { passive: true });
    box.addEventListener("keydown", event => this.move(event));
    box.addEventListener("mousedown", ({ target }) => {
      const row = target.closest("[role=option]");
      if (row) this.select(row.getAttribute("aria-posinset") - 1);
    });
    new ResizeObserver(() => this.redraw()).observe(box);
  }

  get selected() {
    return this.items[this.place];
  }

  show(items) {
    this.items = items;
    this.box.firstElementChild.style.height = `${items.length * this.height}px`;
    this.select(0);
  }

  select(place) {
    const { box, height } = this, top = height * (this.place = Math.max(0, Math.min(place, this.items.length - 1)));
    box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + height - box.clientHeight));
    this.redraw();
    this.onSelect(this.selected);
  }

  move(event) {
    const page = Math.floor(this.box.clientHeight / this.height);
    const step = { ArrowDown: 1, j: 1, ArrowUp: -1, k: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity }[event.key];
    if (!step || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.select(this.place + step);
  }

  redraw() {
    const { box, height, items } = this, first = Math.max(0, Math.floor(box.scrollTop / height) - SPARE_ROWS);
    const rows = items.slice(first, first + Math.ceil(box.clientHeight / height) + 2 * SPARE_ROWS).map((item, index) => {
      const row = this.draw(item), place = first + index;
      const attributes = { id: `row-${place}`, role: "option", "aria-selected": place === this.place, "aria-posinset": place + 1, "aria-setsize": items.length };
      for (const [name, value] of Object.entries(attributes)) row.setAttribute(name, value);
      row.style.top = `${place * height}px`;
      return row;
    });
    fill(box.firstElementChild, rows);
    if (items.length) box.setAttribute("aria-activedescendant", `row-${this.place}`);
    else box.removeAttribute("aria-activedescendant");
  }
}
