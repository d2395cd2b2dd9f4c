// The score follows the recording, wherever both are bound to the measures of one work.

import { ask, element } from "../site.js";
import { measuresOf } from "./score.js";
import { byId, telling } from "./telling.js";

const SCORES_COMPARED = 8;
const BINDINGS = "bindings { measure start end media { id } }";
const HELD = `query ($id: ID!) { node(id: $id) { ... on Instantiation { ${BINDINGS}
  work { instantiations(first: 100) { nodes { container { usable title } ${BINDINGS} scores: bindings { media { id fileName file { kind pieces } } } } } }
} } }`;
const PAGES = `query ($id: ID!) { node(id: $id) { ... on Media { container { media(first: 500) {
  nodes { id pages { number label milestone hidden width height } } } } } } }`;

/** Each encoded score of a work, and each edition whose pages are bound to measures. */
function scoresAmong(instantiations) {
  return instantiations.filter(({ container }) => container.usable).flatMap(({ container, bindings, scores }) => {
    const bound = bindings.map((binding, place) => ({ ...binding, media: scores[place].media }));
    const ofKind = (kind) => bound.filter(({ media }) => media.file?.kind === kind);
    const encoded = ofKind("NOTATION").map(({ media, start }) => {
      const piece = start ?? 1;
      return [`${media.id}/${piece}`, { media, piece, label: media.fileName + (media.file.pieces > 1 ? `, piece ${piece}` : "") }];
    });
    const paged = ofKind("PAGES").filter(({ measure }) => measure !== null);
    return [...new Map(encoded).values(), ...(paged.length ? [{ paged, label: `Pages of ${container.title}` }] : [])];
  });
}

/** Lower is better: the tenths of the bound measures that a score lacks, then being page images, then its other measures. */
async function misfit(score, times) {
  if (score.paged) return [0, 1, 0];
  const measures = await measuresOf(score.media.id, score.piece).catch(() => []);
  const ids = printedIds(times, measures).map(({ id }) => id);
  const lacking = ids.filter((id) => !id).length;
  return [Math.round((10 * lacking) / ids.length), 0, lacking + measures.filter(({ id }) => !ids.includes(id)).length];
}

/** A binding does not say which score its number was counted in, so the numbers themselves must tell. */
async function bestFirst(scores, times) {
  if (scores.length < 2) return scores;
  const rated = await Promise.all(scores.slice(0, SCORES_COMPARED).map(async (score) => [score, await misfit(score, times)]));
  rated.sort(([, a], [, b]) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
  return [...rated.map(([score]) => score), ...scores.slice(SCORES_COMPARED)];
}

/** Some tables count measures as they are played, straight through the repeats, and not as they are printed. */
function printedIds(times, measures) {
  const highest = Math.max(...measures.map(({ number }) => number));
  const asPlayed = measures.some(({ time }) => time > 1) && times.some(({ measure }) => measure > highest);
  const found = (number) => (asPlayed ? measures[number - measures[0].number] : measures.find((one) => one.number === number));
  return times.map((binding) => ({ ...binding, id: found(binding.measure)?.id }));
}

export class Follower {
  #instantiation = null;
  #bound = [];
  #scores = [];
  #turn = 0;
  #left = false;
  #times = [];
  #paged = null;
  #last = null;

  constructor(player, score, turner) {
    Object.assign(this, { player, score, turner });
    player.addEventListener("time", () => this.#keepUp());
    player.addEventListener("start", telling(() => this.resume()));
    score.addEventListener("choose", telling(({ detail }) => this.#seek(detail)));
    byId("follow").addEventListener("click", telling(() => this.resume()));
    byId("followed").addEventListener("change", telling(() => this.#lead()));
  }

  get leads() {
    return Boolean(this.#chosen) && !this.#left;
  }

  get #chosen() {
    return this.#scores[byId("followed").value];
  }

  /** With the id that it already follows it does nothing, so it may be called at every moment. */
  async follow(instantiation) {
    if (instantiation === this.#instantiation) return;
    if (this.leads) this.#hide();
    [this.#instantiation, this.#scores, this.#left] = [instantiation, [], false];
    this.#stop();
    const held = instantiation && (await ask(HELD, { id: instantiation })).node;
    const bound = held?.bindings.filter(({ measure, media }) => measure !== null && this.player.files.has(media.id));
    const scores = bound?.length ? await bestFirst(scoresAmong(held.work.instantiations.nodes), bound) : [];
    if (!scores.length || instantiation !== this.#instantiation) return;
    [this.#bound, this.#scores] = [bound, scores];
    const options = scores.map(({ label }, value) => element("option", { value }, label));
    byId("followed").replaceChildren(...options, element("option", { value: "none" }, "None"));
    await (this.#left ? this.#stop() : this.#lead());
  }

  /** The listener has opened other pages, which stay until `resume`. */
  leave() {
    this.#left = true;
    this.#stop();
  }

  async resume() {
    if (this.#left && this.#chosen) await this.#lead();
  }

  #stop() {
    [this.#times, this.#paged, this.#last] = [[], null, null];
    byId("following").hidden = !this.#scores.length;
    byId("follow").hidden = !(this.#left && this.#chosen);
    return ++this.#turn;
  }

  #hide() {
    this.score.hide();
    byId("pages").hidden = true;
  }

  async #lead() {
    const chosen = this.#chosen;
    if (chosen || !this.#left) this.#hide();
    this.#left = !chosen;
    const turn = this.#stop();
    if (!chosen) return;
    const { media, piece, paged } = chosen;
    const edition = paged ? await ask(PAGES, { id: paged[0].media.id }) : await this.score.show(media, piece, { led: true });
    if (turn !== this.#turn) return;
    if (paged) this.turner.setFiles(edition.node.container.media.nodes);
    [this.#times, this.#paged] = [paged ? this.#bound : printedIds(this.#bound, this.score.measures), paged];
    this.#keepUp();
  }

  #keepUp() {
    const { file, time } = this.player;
    const own = this.#times.filter(({ media }) => media.id === file.id);
    const now = own.findLast(({ start, end }) => start <= time + 0.02 && time < (end ?? Infinity));
    if (!own.length || now === this.#last) return;
    this.#last = now;
    if (!this.#paged) return this.score.mark(now?.id ?? null);
    const page = this.#paged.findLast(({ measure }) => measure <= (now ?? own[0]).measure) ?? this.#paged[0];
    telling(() => this.turner.show(page.media.id, page.start))();
  }

  /** Of a measure that is played twice, the nearer time. */
  async #seek(id) {
    const distance = ({ media, start }) => (media.id === this.player.file.id ? Math.abs(start - this.player.time) : Infinity);
    const [nearest] = this.#times.filter((one) => one.id === id).sort((a, b) => distance(a) - distance(b));
    if (nearest) await this.player.play([{ ...nearest, end: null }], { paused: !this.player.playing });
  }
}
