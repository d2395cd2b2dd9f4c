// The editor of bindings: a work, a section or a measure is marked where it is heard or seen.

import { ask, element } from "../site.js";
import { byId, change, clock, onKeys, onSubmit, say, smallButton, telling, titleOf } from "./telling.js";

const SECTION = "id label work { id }";
const FIELDS = `version bindings { media { id } section { id label } measure start end }
  work { structure { ${SECTION} sections { ${SECTION} sections { ${SECTION} } } } }`;
const READ = `query ($id: ID!) { node(id: $id) { ... on Instantiation { ${FIELDS} } } }`;
const WRITE = `mutation ($id: ID!, $version: Int!, $bindings: [BindingInput!]) {
  updateInstantiation(id: $id, version: $version, input: {bindings: $bindings}) {
    instantiation { ${FIELDS} } problem { message }
  }
}`;
const ALIGN = `mutation ($id: ID!) { alignRecording(instantiation: $id) { instantiation { ${FIELDS} } problem { message } } }`;

/** A part is a work, and is bound through an instantiation of its own. */
const sectionsIn = (sections = []) => sections.filter(({ work }) => !work).flatMap((one) => [one, ...sectionsIn(one.sections)]);

/**
 * With one edge of a work or section moved to `at`. `run` is the files that it can run over, in order: it gains
 * those up to the new edge, and loses those beyond it. A span that this would turn inside out loses its other edge.
 */
function withEdge(bindings, run, { media, at, kind }, section, edge) {
  const outward = edge === "end" ? run : run.toReversed();
  const place = (one) => outward.indexOf(one.media.id);
  const own = bindings.filter((one) => place(one) >= 0 && one.measure === null && (one.section?.id ?? "") === section);
  const whole = (id) => ({ media: { id }, section: section ? { id: section } : null, measure: null, start: null, end: null });
  const marked = outward.indexOf(media);
  const present = own[edge === "end" ? "findLast" : "find"]((one) => place(one) === marked);
  const moved = { ...whole(media), ...present, ...(kind === "NOTATION" ? { start: at, end: at } : { [edge]: at }) };
  if (moved.end !== null && moved.end < (moved.start ?? 0)) moved[edge === "start" ? "end" : "start"] = null;
  const spans = own.filter((one) => one !== present && place(one) <= marked).sort((a, b) => place(a) - place(b));
  if (spans.length && !present) {
    const nearest = spans.pop();
    spans.push({ ...nearest, [edge]: null }, ...outward.slice(place(nearest) + 1, marked).map(whole));
  }
  return [...bindings.filter((one) => !own.includes(one)), ...[...spans, moved].sort(byPosition(run))];
}

/** In the order of the files, then of time or page. A work or section comes before its first measure. */
const byPosition = (files) => (a, b) =>
  files.indexOf(a.media.id) - files.indexOf(b.media.id) || a.start - b.start || (a.measure !== null) - (b.measure !== null);

/** In sound, a measure ends where the next is marked. On a page it is that page. */
function withMeasure(bindings, media, measure, at, isSound) {
  const isOpen = (one) => one.media.id === media && one.measure !== null && one.start < at && !(one.end <= at && one.end);
  const closed = bindings.map((one) => (isSound && isOpen(one) ? { ...one, end: at } : one));
  return [...closed, { media: { id: media }, section: null, measure, start: at, end: isSound ? null : at }];
}

export function offerBinding(files, { player, turner, score, follower }) {
  const binder = byId("binder");
  if (!binder) return;
  const [edges, measures] = binder.querySelectorAll("form");
  const { instantiation, section, kind: markedKind } = edges.elements;
  let held;
  let saving = Promise.resolve();

  function here() {
    const { page } = turner;
    const [media, at, what] = {
      SOUND: [player.file?.id, Math.round(player.time * 100) / 100, "a sound file"],
      PAGES: [page?.media, page?.number, "a page"],
      NOTATION: [score.shown?.media, score.shown?.piece, "an engraved score"],
    }[markedKind.value];
    if (!files.has(media)) throw new Error(`Open ${what} of this item first.`);
    return { media, at, kind: markedKind.value };
  }

  /** Each encoded file is a score by itself. */
  const runOf = ({ media, kind }) => (kind === "NOTATION" ? [media] : [...files.keys()].filter((id) => files.get(id).file.kind === kind));

  function row(binding) {
    const file = files.get(binding.media.id);
    const place = (at, otherwise) => (at === null ? otherwise : ({ SOUND: clock(at), NOTATION: `piece ${at}` }[file?.file.kind] ?? `p. ${at}`));
    const what = binding.measure === null ? (binding.section?.label ?? "The whole work") : `Measure ${binding.measure}`;
    const where = `${file ? titleOf(file) : "A file held elsewhere"}, ${place(binding.start, "start")}–${place(binding.end, "end")}`;
    const same = (one) => JSON.stringify(one) === JSON.stringify(binding);
    const removal = smallButton("Remove", `Remove ${what}`, () => write((all) => all.filter((one) => !same(one))));
    return element("li", { class: "small" }, element("span", {}, what), element("span", { class: "soft" }, where), removal);
  }

  function show(read) {
    held = read;
    const chosen = section.value;
    const options = [{ id: "", label: "The whole work" }, ...sectionsIn(held.work.structure)];
    section.replaceChildren(...options.map(({ id, label }) => element("option", { value: id, selected: id === chosen ? "" : null }, label)));
    binder.querySelector("ul").replaceChildren(...held.bindings.toSorted(byPosition([...files.keys()])).map(row));
  }

  const read = async () => show((await ask(READ, { id: instantiation.value })).node);

  /** One after another, since measures are tapped faster than they are saved. */
  function inTurn(step) {
    const done = saving.then(step);
    saving = done.catch(() => read().catch(() => {}));
    return done;
  }

  function write(edit) {
    const id = instantiation.value;
    return inTurn(async () => {
      const bindings = edit(held.bindings).map((one) => ({ ...one, media: one.media.id, section: one.section?.id }));
      show((await change(WRITE, { id, version: held.version, bindings })).instantiation);
    });
  }

  function tap() {
    const [{ media, at, kind }, { measure }] = [here(), measures.elements];
    if (kind === "NOTATION") throw new Error("An encoded score has its own measures. Mark them in a recording or on page images.");
    const number = measure.valueAsNumber;
    measure.value = number + 1;
    return write((all) => withMeasure(all, media, number, at, kind === "SOUND"));
  }

  async function align() {
    const id = instantiation.value;
    say("Comparing the recording with the score…");
    await inTurn(async () => show((await change(ALIGN, { id })).instantiation));
    await follower.follow(null); // it holds on to the measures that it has read
    await follower.follow(id);
    say(`${held.bindings.filter(({ measure }) => measure !== null).length} measures are bound.`);
  }

  const clear = () => write((all) => all.filter(({ measure }) => measure === null));

  document.addEventListener("turn-to", ({ detail }) => {
    if ([...markedKind.options].some(({ value }) => value === detail)) markedKind.value = detail;
  });
  binder.addEventListener("toggle", telling(() => binder.open && inTurn(read)));
  instantiation.addEventListener("change", telling(() => inTurn(read)));
  onSubmit(edges, (_, edge) => {
    const [mark, chosen] = [here(), section.value];
    return write((all) => withEdge(all, runOf(mark), mark, chosen, edge));
  });
  onSubmit(measures, (_, button = "tap") => ({ tap, align, clear })[button]());
  onKeys({ m: () => binder.open && telling(tap)() });
}
