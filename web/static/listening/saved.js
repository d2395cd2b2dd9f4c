// Removing a bookmark, a playlist or a form diagram from the list of them all.

import { remove } from "./clips.js";
import { telling } from "./telling.js";

for (const button of document.querySelectorAll("[data-remove]")) {
  const { remove: id, kind, title } = button.dataset;
  button.addEventListener("click", telling(async () => (await remove({ id, kind, title })) && button.closest("li").remove()));
}
