// GraphiQL. A link may bring a query after `#`; otherwise it opens on the examples that the page lists.

import { post } from "./site.js";
import { createElement, createRoot, GraphiQL } from "./vendor/graphiql.js";

const host = document.getElementById("console");
const linked = new URLSearchParams(location.hash.slice(1));
const brought = linked.has("query") && [{ query: linked.get("query"), variables: linked.get("variables") ?? "" }];
const unsaved = { getItem: () => null, setItem() {}, removeItem() {}, clear() {}, length: 0 };

// CodeMirror leaves its text fields unnamed and its scrolling panes out of the tab order.
new MutationObserver(() => {
  for (const field of host.querySelectorAll(".CodeMirror textarea:not([aria-label])")) {
    field.setAttribute("aria-label", field.closest("[aria-label]")?.getAttribute("aria-label") ?? "Editor");
  }
  for (const pane of host.querySelectorAll('.CodeMirror-scroll[tabindex="-1"]')) pane.tabIndex = 0;
}).observe(host, { childList: true, subtree: true });

createRoot(host).render(
  createElement(GraphiQL, {
    fetcher: (body, options) => post(body, { headers: options?.headers }),
    defaultTabs: brought || JSON.parse(host.dataset.examples).map((query) => ({ query })),
    forcedTheme: "system",
    defaultEditorToolsVisibility: Boolean(linked.get("variables")),
    ...(brought && { storage: unsaved }), // or the tabs of an earlier visit would take the link's place
  }),
);
addEventListener("hashchange", () => location.reload());
