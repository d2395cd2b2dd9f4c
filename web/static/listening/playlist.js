// A playlist: its clips play in turn, whichever items they are from.

import { element } from "../site.js";
import { amend, listsOf, mayRemove, placeOf, without } from "./clips.js";
import { offerKeeping } from "./keeping.js";
import { Player } from "./player.js";
import { byId, placeUrl, smallButton, telling } from "./telling.js";

const playlist = JSON.parse(byId("playlist").textContent);
const isSound = ({ media }) => media.file?.kind === "SOUND";
let clips = [];
let current;

function neighbour(step) {
  const playable = clips.filter(isSound);
  return playable[playable.indexOf(current) + step];
}

const player = new Player(new Map(), (step) => play(neighbour(step)));

async function play(clip, paused = false) {
  if (!clip) return;
  current = clip;
  list();
  await player.play([clip], { stops: true, paused });
}

function show(saved) {
  if (saved.id !== playlist.id) return;
  if (current) current = saved.clips[placeOf(current, saved.clips, clips.indexOf(current))] ?? current;
  clips = saved.clips;
  for (const { media } of clips.filter(isSound)) player.files.set(media.id, media);
  list();
}

async function read() {
  const found = (await listsOf({ kind: "PLAYLIST" })).find(({ id }) => id === playlist.id);
  if (!found) throw new Error("This playlist has been removed.");
  return found;
}

function movedUp(clip, stored, hint) {
  const place = placeOf(clip, stored, hint);
  return place > 0 ? stored.toSpliced(place - 1, 2, stored[place], stored[place - 1]) : stored;
}

function row(clip, place) {
  const onclick = (event) => {
    if (!isSound(clip)) return;
    event.preventDefault();
    telling(play)(clip);
  };
  const attributes = { href: placeUrl(clip.media.id, clip.start), title: clip.media.container.title, onclick };
  const rearrange = async (edit) => show(await amend(read, (stored) => edit(clip, stored, place)));
  return element(
    "li",
    {},
    element("a", { ...attributes, "aria-current": clip === current ? "true" : null }, clip.label),
    place > 0 && smallButton("↑", `Move ${clip.label} up`, () => rearrange(movedUp)),
    smallButton("×", `Remove ${clip.label}`, () => mayRemove("clip", clip.label) && rearrange(without)),
  );
}

function list() {
  document.querySelector("#contents ol").replaceChildren(...clips.map(row));
}

player.addEventListener("finish", telling(() => play(neighbour(1))));
offerKeeping(player, () => current, show);
show(playlist);
await telling(play)(clips.find(isSound), true);
