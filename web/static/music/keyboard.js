// The on-screen keyboard. It sounds each note, and writes its name in the box.

import { element } from "../site.js";

const NAMES = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
const [LOWEST, MIDDLE_C, HIGHEST] = [53, 60, 84];
const SECONDS = 0.5;

const box = document.getElementById("notes");
const piano = document.getElementById("piano");
const { notation } = box.form.elements;
let sound = null;

function play(pitch) {
  sound ??= new AudioContext();
  const tone = new OscillatorNode(sound, { type: "triangle", frequency: 440 * 2 ** ((pitch - 69) / 12) });
  const loudness = new GainNode(sound);
  loudness.gain.setValueAtTime(0.25, sound.currentTime).exponentialRampToValueAtTime(0.001, sound.currentTime + SECONDS);
  tone.connect(loudness).connect(sound.destination);
  tone.start();
  tone.stop(sound.currentTime + SECONDS);
}

function key(pitch) {
  const letter = NAMES[pitch % 12];
  const name = letter + (Math.floor(pitch / 12) - 1);
  const spoken = name.replace("#", " sharp ").replace("b", " flat ");
  const onclick = () => {
    box.value = `${box.value.trim()} ${name}`.trim();
    play(pitch);
  };
  const attributes = { type: "button", class: letter[1] && "black", tabindex: pitch === MIDDLE_C ? 0 : -1, "aria-label": spoken };
  return element("button", { ...attributes, onclick }, letter === "C" && name);
}

/** The keyboard is one stop for Tab, and the arrows move along it. */
function move(event) {
  const next = { ArrowLeft: event.target.previousElementSibling, ArrowRight: event.target.nextElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  [event.target.tabIndex, next.tabIndex] = [-1, 0];
  next.focus();
}

const keys = piano.querySelector(".keys");
keys.append(...Array.from({ length: HIGHEST - LOWEST + 1 }, (_, step) => key(LOWEST + step)));
keys.addEventListener("keydown", move);
document.getElementById("undo").addEventListener("click", () => (box.value = box.value.replace(/\s*\S+\s*$/, "")));
document.getElementById("clear").addEventListener("click", () => (box.value = ""));

const offer = () => (piano.hidden = notation.value !== "NAMES");
notation.addEventListener("change", offer);
offer();

box.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || notation.value === "ABC") return;
  event.preventDefault();
  box.form.requestSubmit();
});
