// Removing a bookmark, a playlist or a form diagram from the list of them all.

import { remove } from "./clips.js";
import { telling } from "./telling.js";

for (const button of document.querySelectorAll("[data-remove]")) {
  button.addEventListener("click", telling(() => remove(button.dataset.remove).then(() => button.closest("li").remove())));
}
