// GraphiQL. A link may bring a query after `#`; otherwise it opens on the examples that the page lists.

import { post } from "./site.js";
import { createElement, createRoot, GraphiQL } from "./vendor/graphiql.js";

const host = document.getElementById("console");
const linked = new URLSearchParams(location.hash.slice(1));

function opening() {
  if (!linked.has("query")) return { defaultTabs: JSON.parse(host.dataset.examples).map((query) => ({ query })) };
  const variables = linked.get("variables") ?? "";
  // It is not stored, so that it leaves alone the tabs of an earlier visit.
  const storage = { getItem: () => null, setItem() {}, removeItem() {}, clear() {}, length: 0 };
  return { query: linked.get("query"), variables, defaultEditorToolsVisibility: Boolean(variables), storage };
}

/** CodeMirror's fields have no names and its panes no tab stop, and a `tab` hides its two buttons from screen readers. */
function mendAccessibility() {
  for (const field of host.querySelectorAll(".CodeMirror textarea:not([aria-label])")) {
    field.setAttribute("aria-label", field.closest("[aria-label]")?.getAttribute("aria-label") ?? "Editor");
  }
  for (const pane of host.querySelectorAll('.CodeMirror-scroll[tabindex="-1"]')) pane.tabIndex = 0;
  for (const one of host.querySelectorAll('[role="tablist"], [role="tab"]')) one.removeAttribute("role");
  for (const tab of host.querySelectorAll(".graphiql-tab[aria-selected]")) {
    tab.setAttribute("aria-current", tab.getAttribute("aria-selected"));
    tab.removeAttribute("aria-selected");
  }
}

const fetcher = (body, options) => post(body, { headers: options?.headers });
new MutationObserver(mendAccessibility).observe(host, {
  childList: true,
  subtree: true,
  attributeFilter: ["aria-selected"],
});
createRoot(host).render(createElement(GraphiQL, { fetcher, forcedTheme: "system", ...opening() }));
addEventListener("hashchange", () => location.reload());
