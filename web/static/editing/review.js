// Working through the review queue by keyboard.

const cards = [...document.querySelectorAll(".suggestion")];
const clamp = (place) => cards[Math.max(0, Math.min(cards.length - 1, place))];
let current = clamp(Number(new URLSearchParams(location.search).get("at")) || 0);

document.addEventListener("focusin", ({ target }) => (current = target.closest(".suggestion") ?? current));
document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey, repeat }) => {
  if (ctrlKey || metaKey || altKey || target.matches("input, select")) return;
  const letter = key.toLowerCase();
  if (letter === "j" || letter === "k") clamp(cards.indexOf(current) + (letter === "j" ? 1 : -1))?.focus();
  else if (repeat) return; // a key that is held must not decide the whole queue
  else if (letter === "u") document.querySelector("#outcome button")?.click();
  else if (letter === "y" || letter === "n") current?.querySelector(`[data-key="${letter}"]`)?.click();
});
current?.focus();
