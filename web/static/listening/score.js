// An encoded score, engraved a page at a time. It sends `choose` with the id of a measure that is clicked.

import { url } from "../site.js";
import { Lease } from "./leases.js";
import { synthesise } from "./synthesiser.js";
import { byId, onKeys, telling } from "./telling.js";

const NARROW_PIXELS = 560;
const fonts = new Set();

async function fetched(path) {
  const response = await fetch(url(path));
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** A piece's measures in the order of playing, without engraving it. Comparing scores is no use of them. */
export async function measuresOf(media, piece) {
  const lease = await Lease.take(media, { renewal: true });
  lease.end();
  return (await fetched(`scores/${lease.token}/${piece}/notes.json`)).measures;
}

/** The policy allows no style within a page, so Verovio's rules are in play.css, and its font is added by hand. */
export function drawing(svg) {
  const [, family, data] = svg.match(/font-family:\s*'(\w+)';\s*src:\s*url\(data:[^,]*,([^)]*)\)/) ?? [];
  if (family && !fonts.has(family)) {
    fonts.add(family);
    document.fonts.add(new FontFace(family, Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))));
  }
  const plain = svg.replace(/<style[\s\S]*?<\/style>/g, "").replace(/(<[^<>]*) style="[^"]*"/g, "$1");
  return document.importNode(new DOMParser().parseFromString(plain, "image/svg+xml").documentElement, true);
}

/** A measure is mostly empty paper, so it gets a box to be clicked and marked by. */
function addBox(measure) {
  const lines = [...measure.querySelectorAll(".staff > path")].map((line) => line.getBBox());
  if (!lines.length) return;
  const [top, bottom] = [Math.min(...lines.map(({ y }) => y)) - 250, Math.max(...lines.map(({ y }) => y)) + 250];
  const box = document.createElementNS(measure.namespaceURI, "rect");
  const attributes = { class: "bar", x: lines[0].x, y: top, width: lines[0].width, height: bottom - top };
  for (const [name, value] of Object.entries(attributes)) box.setAttribute(name, value);
  measure.prepend(box);
}

export class Score extends EventTarget {
  /** In the order of playing, so one that is repeated is here twice. */
  measures = [];
  /** The file's id as `media`, and the `piece` in it. */
  shown = null;
  #key = null;
  #lease = null;
  #sheets = [];
  #notes = [];
  #sheet = 0;
  #marked = null;
  #stop = null;

  constructor() {
    super();
    byId("sheet-back").addEventListener("click", () => this.#turnTo(this.#sheet - 1));
    byId("sheet-on").addEventListener("click", () => this.#turnTo(this.#sheet + 1));
    byId("synthesise").addEventListener("click", () => (this.#stop ? this.silence() : this.#sound(this.#marked)));
    byId("engraving").addEventListener("click", ({ target }) => this.#choose(target.closest(".measure")?.id));
    const key = (step) => () => !byId("score").hidden && this.#turnTo(this.#sheet + step);
    onKeys({ ArrowLeft: key(-1), ArrowRight: key(1), PageUp: key(-1), PageDown: key(1) });
  }

  /** Where a recording leads, the score does not play by itself. */
  async show(file, piece, { led = false } = {}) {
    const key = (this.#key = `${file.id}/${piece}`);
    this.silence();
    byId("score").hidden = false;
    this.shown = { media: file.id, piece };
    byId("synthesise").hidden = led;
    byId("pieces").hidden = led || !(file.file.pieces > 1);
    Object.assign(byId("piece"), { value: piece, max: file.file.pieces ?? 1 });
    byId("sheet").textContent = "Engraving…";
    const lease = await Lease.take(file.id, { renewal: this.#lease?.media === file.id });
    const width = byId("engraving").clientWidth < NARROW_PIXELS ? "narrow" : "wide";
    const base = `scores/${lease.token}/${piece}`;
    const [sheets, score] = await Promise.all([fetched(`${base}/pages.json?width=${width}`), fetched(`${base}/notes.json`)]);
    if (key !== this.#key) return lease.end();
    this.#lease?.end();
    [this.#lease, this.#sheets, this.#notes, this.#marked] = [lease, sheets, score.notes, null];
    this.measures = withEngravedIds(score.measures, sheets);
    this.#offer("midi", () => `scores/${lease.token}/${piece}/score.mid`);
    this.#offer("encoding", () => `files/${lease.token}/${encodeURIComponent(file.fileName)}`);
    byId("engraving").classList.add("seekable");
    this.#turnTo(0);
  }

  hide() {
    this.#key = this.shown = null;
    this.silence();
    byId("score").hidden = true;
  }

  silence() {
    this.#stop?.();
  }

  /** Marks a measure, and turns to its page. */
  mark(id) {
    if (id === this.#marked) return;
    this.#marked = id;
    const sheet = id ? this.#sheets.findIndex((svg) => svg.includes(`id="${id}"`)) : -1;
    if (sheet >= 0 && sheet !== this.#sheet) this.#turnTo(sheet);
    this.#paint()?.scrollIntoView({ block: "nearest", behavior: "smooth" });
  }

  #paint() {
    const measures = [...byId("engraving").querySelectorAll(".measure")];
    return measures.filter((measure) => measure.classList.toggle("current", measure.id === this.#marked))[0];
  }

  #turnTo(sheet) {
    if (!this.#sheets[sheet]) return;
    this.#sheet = sheet;
    byId("engraving").replaceChildren(drawing(this.#sheets[sheet]));
    byId("engraving").querySelectorAll(".measure").forEach(addBox);
    byId("sheet").textContent = `Page ${sheet + 1} of ${this.#sheets.length}`;
    [byId("sheet-back").disabled, byId("sheet-on").disabled] = [sheet === 0, sheet === this.#sheets.length - 1];
    this.#paint();
  }

  #choose(id) {
    if (!id) return;
    if (!byId("synthesise").hidden) this.#stop ? this.#sound(id) : this.mark(id);
    this.dispatchEvent(new CustomEvent("choose", { detail: id }));
  }

  #sound(id) {
    this.silence();
    byId("synthesise").textContent = "Stop";
    this.#stop = synthesise(this.#notes, this.measures.find((one) => one.id === id)?.seconds ?? 0, (time) => {
      if (time !== null) return this.mark(this.measures.findLast(({ seconds }) => seconds <= time)?.id);
      this.#stop = null;
      byId("synthesise").textContent = "Play the notes";
      if (this.#marked === this.measures.at(-1).id) this.mark(null);
    });
  }

  /** The address is made at the click, under the lease that holds then. */
  #offer(id, path) {
    const link = byId(id);
    link.href = url(path());
    link.onpointerdown = link.onfocus = telling(() => (link.href = url(path())));
  }
}

/** MIDI is engraved apart from its notes, so its measures are found by their place. */
function withEngravedIds(measures, sheets) {
  const ids = sheets.flatMap((svg) => [...svg.matchAll(/<g id="([^"]+)" class="measure"/g)].map((match) => match[1]));
  return ids.includes(measures[0]?.id) ? measures : measures.map((one, place) => ({ ...one, id: ids[place] }));
}
