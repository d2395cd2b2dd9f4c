// The waveform: it shows the position, seeks on a click and selects on a drag.

import { byId, clock } from "./telling.js";

const DRAG_PIXELS = 5;

export class Timeline {
  selection = null;
  #slider = byId("timeline");
  #canvas = this.#slider.querySelector("canvas");
  #peaks = new Uint8Array();
  #columns = [];
  #duration = 1;
  #time = 0;

  constructor(seek) {
    let pressed = null;
    const isDrag = (event) => Math.abs(event.clientX - pressed.clientX) > DRAG_PIXELS;
    this.#slider.addEventListener("pointerdown", (event) => {
      pressed = event;
      this.#slider.setPointerCapture(event.pointerId);
    });
    this.#slider.addEventListener("pointermove", (event) => {
      if (pressed && isDrag(event)) this.select(this.#timeAt(pressed), this.#timeAt(event));
    });
    this.#slider.addEventListener("pointerup", (event) => {
      if (pressed && !isDrag(event)) {
        this.select();
        seek(this.#timeAt(event));
      }
      pressed = null;
    });
    this.#slider.addEventListener("pointercancel", () => (pressed = null));
    new ResizeObserver(() => this.#measure()).observe(this.#slider);
  }

  load(duration, peaks = new Uint8Array()) {
    [this.#duration, this.#peaks] = [duration, peaks];
    this.#slider.setAttribute("aria-valuemax", Math.round(duration));
    this.#measure();
  }

  show(time) {
    this.#time = time;
    this.#slider.setAttribute("aria-valuenow", Math.round(time));
    this.#slider.setAttribute("aria-valuetext", `${clock(time)} of ${clock(this.#duration)}`);
    this.#draw();
  }

  /** Without times it selects nothing. */
  select(from, to) {
    this.selection = from === to ? null : { start: Math.min(from, to), end: Math.max(from, to) };
    byId("selection").hidden = !this.selection;
    if (this.selection) this.stretch(byId("selection"), this.selection);
  }

  stretch(box, { start, end }) {
    box.style.left = `${(100 * start) / this.#duration}%`;
    box.style.width = `${(100 * (end - start)) / this.#duration}%`;
  }

  #timeAt({ clientX }) {
    const { left, width } = this.#slider.getBoundingClientRect();
    return Math.round(100 * this.#duration * Math.min(1, Math.max(0, (clientX - left) / width))) / 100;
  }

  #measure() {
    const count = Math.floor(this.#slider.clientWidth / 3);
    const each = this.#peaks.length / count;
    const columns = Array.from({ length: count }, (_, at) =>
      this.#peaks.subarray(Math.floor(at * each), Math.ceil((at + 1) * each)).reduce((a, b) => Math.max(a, b), 0),
    );
    const loudest = Math.max(1, ...columns);
    this.#columns = columns.map((peak) => peak / loudest);
    this.#canvas.width = this.#slider.clientWidth * devicePixelRatio;
    this.#canvas.height = this.#slider.clientHeight * devicePixelRatio;
    this.#draw();
  }

  #draw() {
    const { width, height } = this.#canvas;
    const [context, style] = [this.#canvas.getContext("2d"), getComputedStyle(this.#slider)];
    const [played, waiting] = ["--rubric", "--edge"].map((name) => style.getPropertyValue(name));
    const [step, position] = [width / this.#columns.length, (width * this.#time) / this.#duration];
    context.clearRect(0, 0, width, height);
    this.#columns.forEach((peak, at) => {
      const length = Math.max(1, peak * height * 0.88);
      context.fillStyle = at * step < position ? played : waiting;
      context.fillRect(at * step, (height - length) / 2, step * 0.67, length);
    });
    context.fillStyle = played;
    context.fillRect(position - devicePixelRatio / 2, 0, 1.5 * devicePixelRatio, height);
  }
}
