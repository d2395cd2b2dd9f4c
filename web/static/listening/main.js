// A container's page: its contents lead the player, the page turner and the engraved score.

import { Follower } from "./following.js";
import { offerKeeping } from "./keeping.js";
import { Player } from "./player.js";
import { Score } from "./score.js";
import { byId, placeUrl, telling, titleOf, turnTo } from "./telling.js";
import { Turner } from "./turner.js";

const RESTART_SECONDS = 3; // later than this, Previous goes to the start of the track

const { item, opened } = JSON.parse(byId("item").textContent);
const files = new Map(item.files.map((file) => [file.id, file]));
const kindOf = ({ media }) => files.get(media.id)?.file.kind;
const sounds = item.files.filter(({ file }) => file.kind === "SOUND");
const entries = [...document.querySelectorAll("#contents a[data-spans]")].map((link) => ({
  ...link.dataset,
  link,
  spans: JSON.parse(link.dataset.spans).filter(kindOf),
}));
const tracks = entries.filter(({ kind, spans }) => kind === "TRACK" && kindOf(spans[0]) === "SOUND");

const player = new Player(new Map(sounds.map((file) => [file.id, file])), skip);
const [turner, score] = [new Turner(), new Score()];
const follower = new Follower(player, score, turner);

const holds = (media, at, reach = 0) => (span) =>
  span.media.id === media && (span.start ?? 0) <= at + 0.02 && at < (span.end ?? Infinity) + reach;
const playingAmong = (some) => some.findLast(({ spans }) => spans.some(holds(player.file.id, player.time)));

function markEntries(kind, test) {
  for (const { link, spans } of entries) {
    if (spans.some((span) => kindOf(span) === kind)) link.ariaCurrent = spans.some(test) ? "true" : null;
  }
}

function currentTrack() {
  const entry = playingAmong(tracks);
  return { media: player.file, ...entry?.spans[0], label: entry?.link.textContent ?? titleOf(player.file) };
}

async function skip(step) {
  const entry = playingAmong(tracks) ?? tracks.find(({ spans }) => spans[0].media.id === player.file.id);
  const late = step < 0 && player.time - (entry.spans[0].start ?? 0) > RESTART_SECONDS;
  const target = late ? entry : tracks[tracks.indexOf(entry) + step];
  if (target) await player.play(target.spans, { paused: !player.playing });
}

/** Page images that are open turn to the same place, unless a score follows the sound. */
async function listen(spans, paused) {
  const seen = spans.find((span) => kindOf(span) === "PAGES");
  turnTo("SOUND");
  await player.play(spans.filter((span) => kindOf(span) === "SOUND"), { paused });
  await follower.resume();
  if (seen && files.has(turner.page?.media) && !follower.leads) await turner.show(seen.media.id, seen.start);
}

async function open(spans, { paused = false, measure = null } = {}) {
  if (spans.some((span) => kindOf(span) === "SOUND")) return listen(spans, paused);
  const [first] = spans;
  const kind = kindOf(first);
  turnTo(kind);
  follower.leave();
  for (const { link } of entries) link.ariaCurrent = null;
  if (kind === "PAGES") {
    score.hide();
    turner.setFiles(item.files);
    return turner.show(first.media.id, first.start);
  }
  byId("pages").hidden = true;
  const piece = Math.min(files.get(first.media.id).file.pieces, Math.max(1, Math.floor(first.start ?? 1)));
  markEntries(kind, holds(first.media.id, piece, 1));
  await score.show(files.get(first.media.id), piece);
  score.mark(score.measures.find(({ number }) => String(number) === measure)?.id ?? null);
}

/** Where the address points: a file and a place in it, a work, or else the start. */
function opening(at) {
  if (files.has(opened)) return [{ media: { id: opened }, start: at || null }];
  const first = sounds[0] ?? item.files.find(({ pages }) => pages.length) ?? item.files.find(({ file }) => file.pieces);
  return entries.find(({ instantiation }) => instantiation === opened)?.spans ?? (first && [{ media: first }]);
}

for (const { link, spans } of entries) {
  link.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.replaceState(null, "", link.href);
    telling(open)(spans);
  });
}
byId("piece").addEventListener("change", ({ target }) => {
  const [id, start] = [score.shown.media, target.valueAsNumber || 1];
  history.replaceState(null, "", placeUrl(id, start));
  telling(open)([{ media: { id }, start }]);
});
player.addEventListener("time", () => {
  markEntries("SOUND", holds(player.file.id, player.time));
  const works = entries.filter(({ instantiation }) => instantiation);
  const within = playingAmong(works) ?? works.find(({ spans }) => spans.some(({ media }) => media.id === player.file.id));
  telling(() => follower.follow(within?.instantiation ?? null))();
  const { label } = currentTrack();
  if (byId("playing").textContent !== label) byId("playing").textContent = label;
});
player.addEventListener("finish", ({ detail }) => {
  const next = sounds[sounds.indexOf(player.file) + 1];
  if (next && !detail.stopped) telling(() => player.play([{ media: next }]))();
});
turner.addEventListener("turn", () => {
  const { media, number } = turner.page;
  markEntries("PAGES", holds(media, number, 1));
  if (files.has(media)) history.replaceState(null, "", placeUrl(media, number));
});
offerKeeping(player, currentTrack);

if (byId("upload")) {
  const [{ offerManaging }, { offerBinding }] = await Promise.all([import("./managing.js"), import("./binding.js")]);
  offerManaging(item, player, turner);
  offerBinding(files, { player, turner, score, follower });
}
const parameters = new URLSearchParams(location.search);
const spans = opening(Number(parameters.get("at")));
if (spans) await telling(open)(spans, { paused: true, measure: parameters.get("measure") });
