// A view says what is shown. It lives wholly in the address, so that it can be cited and Back works.

import { pageSize } from "./vocabulary.js";

export const MAX_NODES = 500;
export const FAMILY_PAGE = 100;

const keyOf = (id, { kind, direction }) => `${id}.${kind}.${direction}`;
const within = (text, least) => Math.min(Math.max(parseInt(text, 10) || 0, least), MAX_NODES);

export class View {
  /** It starts from one of: a `focus`, a `family`, or the way `from` one record `to` another. */
  constructor(search) {
    const given = new URLSearchParams(search);
    const list = (name) => given.get(name)?.split(",").filter(Boolean) ?? [];
    for (const name of ["focus", "family", "from", "to", "selected"]) this[name] = given.get(name) || null;
    this.size = given.has("size") ? within(given.get("size"), 1) : FAMILY_PAGE;
    this.open = new Set(list("open"));
    this.hide = new Set(list("hide"));
    this.show = new Map(
      list("show")
        .map((one) => one.split("-"))
        .map(([key, count]) => [key, within(count, 0)]),
    );
  }

  get isConnection() {
    return Boolean(this.from && this.to);
  }

  get origin() {
    return this.isConnection ? this.from : (this.family ?? this.focus);
  }

  toString() {
    const { focus, family, from, to, selected } = this;
    const show = [...this.show].map(([key, count]) => `${key}-${count}`);
    const size = this.size === FAMILY_PAGE ? null : this.size;
    const given = { focus, family, size, from, to, open: [...this.open], show, hide: [...this.hide], selected };
    const pairs = Object.entries(given).map(([name, value]) => [name, [value ?? []].flat().map(encodeURIComponent)]);
    return `?${pairs.flatMap(([name, values]) => (values.length ? `${name}=${values}` : [])).join("&")}`;
  }

  /** A copy, changed by `change`. */
  with(change) {
    const copy = new View(String(this));
    change(copy);
    return copy;
  }

  /** Another start, with the same filters. */
  restarted(start) {
    return new View(new URLSearchParams(start)).with((view) => (view.hide = this.hide));
  }

  /** How many of a node's neighbours of one relation are asked for. */
  limit(id, relation) {
    const open = id === this.focus || this.open.has(id);
    return this.show.get(keyOf(id, relation)) ?? (open ? pageSize(relation) : 0);
  }

  limited(id, relation, count) {
    return this.with((view) => view.show.set(keyOf(id, relation), Math.min(count, MAX_NODES)));
  }

  expanded(node) {
    return this.with((view) => {
      for (const relation of node.linkCounts) view.show.delete(keyOf(node.id, relation));
      if (node.id !== view.focus) view.open.add(node.id);
    });
  }

  collapsed(node) {
    return this.with((view) => {
      view.open.delete(node.id);
      for (const relation of node.linkCounts) {
        if (node.id === view.focus) view.show.set(keyOf(node.id, relation), 0);
        else view.show.delete(keyOf(node.id, relation));
      }
    });
  }
}
