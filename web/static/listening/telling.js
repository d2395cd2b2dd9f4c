// Times, addresses and messages, as the player shows them.

import { ask, element, url } from "../site.js";

export const byId = (id) => document.getElementById(id);
export const titleOf = (media) => media.label ?? media.fileName.replace(/\.\w+$/, "");

/** `at` is seconds, a page or a tune, as in a binding. */
export const placeUrl = (media, at) => url(`play/${media}${at ? `?at=${Math.round(at * 100) / 100}` : ""}`);

export function clock(seconds) {
  const whole = Math.floor(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}

export function say(message, isProblem = false) {
  Object.assign(byId("said"), { textContent: message, hidden: !message }).classList.toggle("problem", isProblem);
}

/** The same function, but a failure is told in the page. */
export const telling = (action) => async (...values) => {
  try {
    return await action(...values);
  } catch (error) {
    say(error.message, true);
  }
};

/** The second half of a double click does nothing, but on a button that is meant to be tapped. */
export function ignoreDoubleClicks(container) {
  const ignore = (event) => {
    if (event.detail < 2 || !event.target.matches("button:not([data-repeats])")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  container?.addEventListener("click", ignore, { capture: true });
}

/** Says that the person has turned to this kind of file, which a page that turns by itself does not. */
export const turnTo = (kind) => document.dispatchEvent(new CustomEvent("turn-to", { detail: kind }));

export function onSubmit(form, action) {
  ignoreDoubleClicks(form);
  form?.addEventListener("submit", (event) => {
    event.preventDefault();
    say("");
    telling(action)(form.elements, event.submitter?.name);
  });
}

/** A mutation's payload. Its problem is thrown. */
export async function change(mutation, variables) {
  const [payload] = Object.values(await ask(mutation, variables));
  if (payload.problem) throw new Error(payload.problem.message);
  return payload;
}

export const smallButton = (text, label, action) =>
  element("button", { type: "button", class: "link small", "aria-label": label, onclick: telling(action) }, text);

/** Keys work anywhere in the page, but not where they already mean something. */
export function onKeys(actions) {
  document.addEventListener("keydown", (event) => {
    const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    const taken = event.key === " " ? "input, select, button, summary" : "input, select, #viewer *";
    if (!action || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!event.target.matches(taken) && action() !== false) event.preventDefault();
  });
}
