// The score follows the recording, wherever both are bound to the measures of one work.

import { ask } from "../site.js";
import { byId, telling } from "./telling.js";

const BINDINGS = "bindings { measure start end media { id } }";
const HELD = `query ($id: ID!) { node(id: $id) { ... on Instantiation { ${BINDINGS}
  work { instantiations(first: 100) { nodes { container { usable } ${BINDINGS} scores: bindings { media { id fileName file { kind } } } } } }
} } }`;
const PAGES = `query ($id: ID!) { node(id: $id) { ... on Media { container { media(first: 500) {
  nodes { id pages { number label milestone hidden width height } } } } } } }`;

/** The engraved score of a work if there is one, else an edition whose pages are bound to measures. */
function bestScore(instantiations) {
  const bound = instantiations
    .filter(({ container }) => container.usable)
    .map(({ bindings, scores }) => bindings.map((binding, place) => ({ ...binding, media: scores[place].media })));
  const ofKind = (kind) => (binding) => binding.media.file?.kind === kind;
  const paged = bound.map((some) => some.filter(ofKind("PAGES")).filter(({ measure }) => measure !== null));
  return { encoded: bound.flat().find(ofKind("NOTATION")), paged: paged.find((some) => some.length) };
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
  #times = [];
  #paged = null;
  #last = null;

  constructor(player, score, turner) {
    Object.assign(this, { player, score, turner });
    player.addEventListener("time", () => this.#keepUp());
    score.addEventListener("choose", telling(({ detail }) => this.#seek(detail)));
  }

  /** With the id that it already follows it does nothing, so it may be called at every moment. */
  async follow(instantiation) {
    if (instantiation === this.#instantiation) return;
    if (this.#times.length) {
      this.score.hide();
      byId("pages").hidden = true;
    }
    [this.#instantiation, this.#times, this.#paged, this.#last] = [instantiation, [], null, null];
    const held = instantiation && (await ask(HELD, { id: instantiation })).node;
    const times = held?.bindings.filter(({ measure, media }) => measure !== null && this.player.files.has(media.id));
    if (!times?.length || instantiation !== this.#instantiation) return;
    const { encoded, paged } = bestScore(held.work.instantiations.nodes);
    if (encoded) await this.score.show(encoded.media, encoded.start ?? 1, { led: true });
    else if (paged) this.turner.setFiles((await ask(PAGES, { id: paged[0].media.id })).node.container.media.nodes);
    if (instantiation !== this.#instantiation || !(encoded || paged)) return;
    [this.#times, this.#paged] = encoded ? [printedIds(times, this.score.measures), null] : [times, paged];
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
