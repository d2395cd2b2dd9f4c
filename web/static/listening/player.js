// Plays spans of sound files. It sends `open` when the file changes, `start` and `time` as it plays, and `finish` at the end.

import { url } from "../site.js";
import { Lease } from "./leases.js";
import { byId, clock, onKeys, placeUrl, say, telling, titleOf, turnTo } from "./telling.js";
import { Timeline } from "./timeline.js";

const STEP_SECONDS = 5;

/** Firefox reports the want of a sound device as an error of decoding. */
const isUnplayable = (error) => error?.code === MediaError.MEDIA_ERR_DECODE;
const trouble = (error) =>
  isUnplayable(error)
    ? "The sound has arrived, but this browser cannot play it. Check that speakers or headphones are connected, and press Play."
    : "The sound cannot be fetched. Load the page again.";

export class Player extends EventTarget {
  file = null;
  timeline = new Timeline((time) => this.seek(time));
  #audio = document.querySelector("#sound audio");
  #lease = null;
  #spans = [];
  #stops = false;
  #turn = 0;
  #mended = 0;

  /** `files` maps ids to media. `skip` goes to the previous or next track. */
  constructor(files, skip) {
    super();
    this.files = files;
    this.#wireSound();
    this.#wireControls(telling(skip));
  }

  get time() {
    return this.#audio.currentTime;
  }

  get playing() {
    return !this.#audio.paused;
  }

  /** The spans in turn. After the last it plays on, unless it `stops`. */
  async play(spans, { stops = false, paused = false } = {}) {
    const [{ media, start }] = spans;
    const turn = ++this.#turn;
    this.#spans = [];
    if (media.id !== this.file?.id) await this.#open(this.files.get(media.id), start ?? 0, turn);
    if (turn !== this.#turn) return;
    [this.#spans, this.#stops] = [spans, stops];
    this.#goTo(start ?? 0);
    if (!paused) await this.resume();
  }

  seek(time) {
    this.#spans = [];
    this.#goTo(time);
  }

  async resume() {
    await this.#lease.refresh();
    if (this.#audio.error) this.#load(this.time);
    // A browser that wants a click first refuses, and the button then still says Play.
    await this.#audio.play().catch(() => {});
  }

  pause() {
    this.#audio.pause();
  }

  #goTo(time) {
    this.#audio.currentTime = Math.min(Math.max(0, time), this.file.file.duration);
    this.#show();
  }

  async #open(file, start, turn) {
    const lease = await Lease.take(file.id);
    if (turn !== this.#turn) return lease.end();
    this.#lease?.end();
    [this.#lease, this.file] = [lease, file];
    lease.addEventListener("refuse", ({ detail }) => {
      this.pause();
      say(detail, true);
    });
    byId("sound").hidden = false;
    byId("playing").textContent = titleOf(file);
    this.timeline.select();
    this.timeline.load(file.file.duration);
    this.#load(start);
    this.dispatchEvent(new Event("open"));
    telling(async () => {
      const peaks = await (await fetch(url(`waveforms/${lease.token}`))).arrayBuffer();
      if (this.file === file) this.timeline.load(file.file.duration, new Uint8Array(peaks));
    })();
  }

  #load(time) {
    this.#audio.src = `${this.#lease.steadyUrl}?quality=${byId("quality").value}`;
    this.#audio.currentTime = time;
  }

  async #reload() {
    const [time, playing] = [this.time, this.playing];
    await this.#lease.renew();
    this.#load(time);
    if (playing) await this.resume();
  }

  #show() {
    this.timeline.show(this.time);
    byId("clock").textContent = `${clock(this.time)} / ${clock(this.file.file.duration)}`;
    byId("moment").href = placeUrl(this.file.id, this.time);
    this.dispatchEvent(new Event("time"));
  }

  #advance() {
    const [span, ...rest] = this.#spans;
    if (!this.#audio.ended && !(span?.end && this.time >= span.end)) return;
    this.#spans = [];
    if (rest.length) return telling(() => this.play(rest, { stops: this.#stops }))();
    const stopped = Boolean(span && this.#stops);
    if (stopped) this.pause();
    if (stopped || this.#audio.ended) this.dispatchEvent(new CustomEvent("finish", { detail: { stopped } }));
  }

  #wireSound() {
    // `timeupdate` comes only four times a second, but also in a hidden tab.
    let frame;
    const tick = () => {
      this.#show();
      if (!this.#audio.ended) this.#advance();
      cancelAnimationFrame(frame);
      if (this.playing) frame = requestAnimationFrame(tick);
    };
    const label = () => (byId("play").textContent = this.playing ? "Pause" : "Play");
    for (const name of ["play", "pause", "emptied"]) this.#audio.addEventListener(name, label);
    for (const name of ["play", "timeupdate"]) this.#audio.addEventListener(name, tick);
    this.#audio.addEventListener("ended", () => this.#advance());
    // What the browser has fetched would play on after a sign-out in another tab.
    const checkLease = () => this.#lease?.renew().catch(() => {});
    document.addEventListener("visibilitychange", () => this.playing && checkLease());
    this.#audio.addEventListener("play", () => {
      checkLease();
      this.dispatchEvent(new Event("start"));
    });
    this.#audio.addEventListener("error", () => {
      if (isUnplayable(this.#audio.error) || Date.now() - this.#mended < 10_000) {
        this.pause();
        return say(trouble(this.#audio.error), true);
      }
      this.#mended = Date.now();
      telling(() => this.#reload())();
    });
  }

  #wireControls(skip) {
    const toggle = telling(() => (this.playing ? this.pause() : this.resume()));
    byId("play").addEventListener("click", toggle);
    byId("previous").addEventListener("click", () => skip(-1));
    byId("next").addEventListener("click", () => skip(1));
    byId("volume").addEventListener("input", ({ target }) => (this.#audio.volume = target.value));
    byId("quality").addEventListener("change", telling(() => this.#reload()));
    const keys = {
      " ": toggle,
      ArrowLeft: () => this.seek(this.time - STEP_SECONDS),
      ArrowRight: () => this.seek(this.time + STEP_SECONDS),
      p: () => skip(-1),
      n: () => skip(1),
      "[": () => this.timeline.select(this.time, this.file.file.duration),
      "]": () => this.timeline.select(this.timeline.selection?.start ?? 0, this.time),
    };
    const whenOpen = (action) => () => Boolean(this.file) && turnTo("SOUND") && action();
    onKeys(Object.fromEntries(Object.entries(keys).map(([key, action]) => [key, whenOpen(action)])));
    for (const name of ["pointerdown", "click"]) byId("sound").addEventListener(name, () => turnTo("SOUND"));
  }
}
