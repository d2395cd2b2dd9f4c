// The panel about the selected record.

import { element, recordUrl } from "../site.js";
import { suggestFor } from "../suggest.js";
import { relationsOf, shownOf } from "./loading.js";
import { pageSize, relationName } from "./vocabulary.js";
import { factsOf, nameOf, number, typeName } from "./wording.js";

export function details(node, graph, view, actions) {
  const button = (text, onclick) => element("button", { type: "button", "data-key": text, onclick }, text);
  const facts = factsOf(node).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  const rows = relationsOf(node, view).map((relation) => row(node, relation, graph, view, actions));
  return [
    element("p", { class: "kicker" }, typeName(node)),
    element("h3", {}, element("a", { href: recordUrl(node.id) }, nameOf(node))),
    facts.length && element("dl", {}, facts),
    rows.length && element("ul", { class: "relations", "aria-label": "Neighbours" }, rows),
    element(
      "div",
      { class: "actions" },
      view.focus !== node.id && button("Start from here", () => actions.restart({ focus: node.id })),
      node.__typename === "Work" &&
        view.family !== node.id &&
        button("Whole family", () => actions.restart({ family: node.id })),
    ),
    connector(node, actions),
  ].filter(Boolean);
}

function row(node, relation, graph, view, actions) {
  const [name, shown, limit] = [
    relationName(relation),
    shownOf(graph, node.id, relation),
    view.limit(node.id, relation),
  ];
  const button = (text, count) => {
    const onclick = () => actions.limit(node.id, relation, count);
    return element(
      "button",
      { type: "button", class: "link", "aria-label": `${text}: ${name}`, "data-key": `${text} ${name}`, onclick },
      text,
    );
  };
  const count =
    shown && shown < relation.count ? `${number(shown)} of ${number(relation.count)}` : number(relation.count);
  return element(
    "li",
    {},
    element("span", {}, name, " ", element("span", { class: "soft" }, count)),
    shown < relation.count && button(limit ? "More" : "Show", limit + pageSize(relation)),
    limit > 0 && button("Hide", 0),
  );
}

function connector(node, actions) {
  const input = element("input", {
    type: "search",
    id: "connect",
    placeholder: "Another work or person",
    maxlength: 500,
  });
  const label = element("label", { for: "connect" }, "Find the shortest connection to");
  const field = element("div", { class: "field" }, label, element("div", { class: "combo" }, input));
  suggestFor(input, (id) => actions.restart({ from: node.id, to: id }), { firstByDefault: true });
  return field;
}
