// The page turner. It sends `turn` when it shows another page.

import { element, url } from "../site.js";
import { Lease } from "./leases.js";
import { byId, onKeys, placeUrl, telling, turnTo } from "./telling.js";

const TILE = 512;

// OpenSeadragon adds a style that the policy forbids, unless it finds one. Outside HTML's namespace this is inert.
document.head.appendChild(document.createElementNS(null, "style")).setAttribute("data-openseadragon-mobile-css", "");

export class Turner extends EventTarget {
  #pages = [];
  #place = 0;
  #lease = null;
  #viewer = null;

  constructor() {
    super();
    const turn = telling((place) => turnTo("PAGES") && this.#turnTo(place));
    byId("pages").addEventListener("pointerdown", () => turnTo("PAGES"), { capture: true });
    byId("page-back").addEventListener("click", () => turn(this.#place - 1));
    byId("page-on").addEventListener("click", () => turn(this.#place + 1));
    byId("page").addEventListener("change", ({ target }) => turn(Number(target.value)));
    byId("milestone").addEventListener("change", ({ target }) => target.value && turn(Number(target.value)));
    byId("zoom-in").addEventListener("click", () => this.#viewer.viewport.zoomBy(1.5).applyConstraints());
    byId("zoom-out").addEventListener("click", () => this.#viewer.viewport.zoomBy(1 / 1.5).applyConstraints());
    const key = (step) => () => !byId("pages").hidden && turn(this.#place + step);
    onKeys({ ArrowLeft: key(-1), ArrowRight: key(1), PageUp: key(-1), PageDown: key(1) });
  }

  /** The page that is shown, with the id of its file as `media`. */
  get page() {
    return byId("pages").hidden ? null : this.#pages[this.#place];
  }

  setFiles(files) {
    this.#pages = files.flatMap(({ id, pages }) => pages.filter(({ width }) => width).map((page) => ({ ...page, media: id })));
    this.list();
  }

  list() {
    const name = ({ label, hidden }, place) => `Page ${label ?? `[${place + 1}]`}${hidden ? " (hidden)" : ""}`;
    const option = (place, text) => element("option", { value: place }, text);
    const milestones = this.#pages.flatMap(({ milestone }, place) => (milestone ? [option(place, milestone)] : []));
    byId("page").replaceChildren(...this.#pages.map((page, place) => option(place, name(page, place))));
    byId("page").value = this.#place;
    byId("milestone").replaceChildren(option("", "Go to…"), ...milestones);
    byId("milestone").hidden = !milestones.length;
  }

  /** A page that is hidden from the viewer gives way to the next. */
  async show(media, number) {
    const place = this.#pages.findIndex((page) => page.media === media && page.number >= (number ?? 1));
    if (this.page !== this.#pages[place]) await this.#turnTo(Math.max(0, place));
  }

  async #turnTo(place) {
    const page = this.#pages[place];
    if (!page) return;
    this.#place = place;
    byId("pages").hidden = false;
    [byId("page").value, byId("milestone").value] = [place, page.milestone ? place : ""];
    [byId("page-back").disabled, byId("page-on").disabled] = [place === 0, place === this.#pages.length - 1];
    byId("page-link").href = placeUrl(page.media, page.number);
    byId("viewer").ariaLabel = byId("page").selectedOptions[0].textContent;
    this.dispatchEvent(new Event("turn"));
    const kept = this.#lease?.media === page.media ? this.#lease : null;
    const [lease, { default: OpenSeadragon }] = await Promise.all([
      kept ?? Lease.take(page.media, { renewal: Boolean(this.#lease) }),
      import("../vendor/openseadragon.js"),
    ]);
    if (page !== this.page) return kept ?? lease.end();
    if (!kept) this.#lease?.end();
    this.#lease = lease;
    await lease.refresh();
    // It warns of every tile that arrives after its page was turned.
    OpenSeadragon.console = { ...console, warn: (...said) => /before reset/.test(said[0]) || console.warn(...said) };
    this.#viewer ??= OpenSeadragon({
      element: byId("viewer"),
      drawer: "canvas",
      showNavigationControl: false,
      visibilityRatio: 1,
      minZoomImageRatio: 1,
      maxZoomPixelRatio: 2,
      animationTime: 0.4,
      tabIndex: -1,
    });
    this.#viewer.open(tiles(page, lease));
  }
}

/** IIIF tiles, each under the lease that holds when it is asked for. */
function tiles({ number, width, height }, lease) {
  const maxLevel = Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / TILE)));
  function getTileUrl(level, column, row) {
    const scale = 2 ** (maxLevel - level);
    const [left, top] = [column * TILE * scale, row * TILE * scale];
    const region = [Math.min(TILE * scale, width - left), Math.min(TILE * scale, height - top)];
    const size = region.map((side) => Math.ceil(side / scale));
    return url(`iiif/image/${lease.token}~${number}/${[left, top, ...region]}/${size}/0/default.jpg`);
  }
  return { width, height, tileSize: TILE, minLevel: 0, maxLevel, getTileUrl };
}
