// A playlist: its clips play in turn, whichever items they are from.

import { element } from "../site.js";
import { save } from "./clips.js";
import { offerKeeping } from "./keeping.js";
import { Player } from "./player.js";
import { byId, placeUrl, smallButton, telling } from "./telling.js";

const playlist = JSON.parse(byId("playlist").textContent);
let clips = playlist.clips.filter(({ media }) => media.file?.kind === "SOUND");
let [current] = clips;

const neighbour = (step) => clips[clips.indexOf(current) + step];
const player = new Player(new Map(clips.map(({ media }) => [media.id, media])), (step) => play(neighbour(step)));

async function play(clip, paused = false) {
  if (!clip) return;
  current = clip;
  list();
  await player.play([clip], { stops: true, paused });
}

async function rearrange(wanted) {
  await save({ ...playlist, clips: wanted });
  clips = wanted;
  list();
}

function row(clip, place) {
  const onclick = (event) => {
    event.preventDefault();
    telling(play)(clip);
  };
  const attributes = { href: placeUrl(clip.media.id, clip.start), title: clip.media.container.title, onclick };
  const others = clips.toSpliced(place, 1);
  return element(
    "li",
    {},
    element("a", { ...attributes, "aria-current": clip === current ? "true" : null }, clip.label),
    place > 0 && smallButton("↑", `Move ${clip.label} up`, () => rearrange(others.toSpliced(place - 1, 0, clip))),
    smallButton("×", `Remove ${clip.label}`, () => rearrange(others)),
  );
}

function list() {
  document.querySelector("#contents ol").replaceChildren(...clips.map(row));
}

player.addEventListener("finish", telling(() => play(neighbour(1))));
offerKeeping(player, () => current);
await telling(play)(current, true);
