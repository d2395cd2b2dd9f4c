// The form diagram: nested, labelled spans that stand as arches over the timeline.

import { element } from "../site.js";
import { byId, telling } from "./telling.js";

const LEVEL_REM = 1.75;
const SNAP_SHARE = 0.012; // of the whole length: about ten pixels

/** Each span with its level: 1 for one that holds no other. Those that hold others come first. */
function levelled(clips) {
  const byLength = clips.toSorted((a, b) => a.end - a.start - (b.end - b.start));
  const done = [];
  for (const clip of byLength) {
    const within = done.filter((inner) => inner.clip.start >= clip.start && inner.clip.end <= clip.end);
    done.push({ clip, level: 1 + Math.max(0, ...within.map((inner) => inner.level)) });
  }
  return done.reverse();
}

/** An edge that is drawn near another span's edge is meant to be on it. */
export function snapped({ start, end }, clips, duration) {
  const edges = [0, duration, ...clips.flatMap((clip) => [clip.start, clip.end])];
  const reach = Math.min(duration * SNAP_SHARE, (end - start) / 3);
  const snap = (time) => {
    const nearest = edges.reduce((a, b) => (Math.abs(a - time) <= Math.abs(b - time) ? a : b));
    return Math.abs(nearest - time) <= reach ? nearest : time;
  };
  return { start: snap(start), end: snap(end) };
}

export class Diagram {
  #arches = [];

  constructor(player) {
    this.player = player;
    player.addEventListener("time", () => {
      for (const { clip, arch } of this.#arches) {
        arch.ariaCurrent = clip.start <= player.time && player.time < clip.end ? "true" : null;
      }
    });
  }

  draw(clips) {
    const spans = levelled(clips);
    this.#arches = spans.map(({ clip, level }) => {
      const onclick = telling(() => this.player.play([clip], { stops: true }));
      const arch = element("button", { class: level % 2 ? "odd" : null, title: clip.label, onclick }, clip.label);
      arch.style.height = `${level * LEVEL_REM}rem`;
      this.player.timeline.stretch(arch, clip);
      return { clip, arch };
    });
    byId("diagram").style.height = `${Math.max(0, ...spans.map(({ level }) => level)) * LEVEL_REM}rem`;
    byId("diagram").replaceChildren(...this.#arches.map(({ arch }) => arch));
  }
}
