// Linking and unlinking the selected work within the graph browser.

import { ask, element, recordUrl } from "../site.js";
import "./forms.js";

const WORK = "id version uniformTitle";

const panel = document.getElementById("linking");
const [form, told, list] = ["form", "[role=status]", "ul.entries"].map((selector) => panel.querySelector(`:scope > ${selector}`));
let selected, shown;

const TYPES = { kind: "DerivativeKind", seen: "[SeenInput!]" };

const lists = [...form.elements.relation.options].map(({ value, dataset: { field } }) =>
  field === "parent" ? `${value}_: parent { ${WORK} }` : `${value}_: ${field}(first: 50) { nodes { ${WORK} } }`,
);
const LINKS = `query ($id: ID!) { work(id: $id) { id version ${lists.join(" ")} } }`;

const tell = (isProblem, ...content) => told.replaceChildren(element("div", { class: isProblem ? "notice problem" : "notice" }, ...content));
const button = (text, label, onclick) => element("button", { class: "link", "aria-label": label, onclick }, text);

function loop(works) {
  const steps = works.map(({ id, uniformTitle }) => element("li", {}, element("a", { href: recordUrl(id) }, uniformTitle)));
  const again = element("li", { class: "again" }, `${works[0].uniformTitle}, again`);
  return [element("p", {}, "That would make a loop, so nothing was changed."), element("ol", { class: "loop", "aria-label": "The loop" }, ...steps, again)];
}

async function write(name, variables) {
  if (panel.ariaBusy === "true") return; // a double click
  panel.ariaBusy = "true";
  const names = Object.keys(variables);
  const declared = names.map((one) => `$${one}: ${TYPES[one] ?? "ID!"}`);
  const answer = `change { id } problem { code message works { ${WORK} } }`;
  try {
    const { change, problem } = (await ask(`mutation (${declared}) { ${name}(${names.map((one) => `${one}: $${one}`)}) { ${answer} } }`, variables))[name];
    if (problem?.code === "CONFLICT") await listLinks();
    if (problem) return tell(true, problem.code === "CYCLE" ? loop(problem.works) : problem.message);
    if (name === "undo" || !change) tell(false, change ? "Undone." : "Nothing had changed.");
    else tell(false, "Saved. ", button("Undo", null, () => write("undo", { change: change.id })));
    form.elements.other.value = "";
    document.getElementById("graph").dispatchEvent(new Event("graph:refresh"));
    await listLinks();
  } catch (error) {
    tell(true, error.message);
  } finally {
    panel.ariaBusy = "false";
  }
}

function edit(action, relation, other) {
  const { mutation: name, own, others } = form.querySelector(`option[value=${relation}]`).dataset;
  const variables = { [own]: selected, [others]: other.id };
  variables.seen = [shown, other].filter((work) => work?.version).map(({ id, version }) => ({ id, version }));
  if (name === "Derivative" && action === "link") variables.kind = form.elements.kind.value || null;
  if (name === "Part" && action === "unlink") delete variables.whole;
  return write(action + name, variables);
}

async function listLinks() {
  const id = selected;
  const { work } = panel.open && id ? await ask(LINKS, { id }) : {};
  const rows = [...form.elements.relation.options].flatMap(({ value, text }) =>
    (work?.[`${value}_`]?.nodes ?? [work?.[`${value}_`]]).filter(Boolean).map((other) => {
      const unlink = button("Unlink", `Unlink ${other.uniformTitle}`, () => edit("unlink", value, other));
      return element("li", {}, element("div", {}, element("span", { class: "soft" }, text), ` ${other.uniformTitle}`), unlink);
    }),
  );
  if (id !== selected) return;
  shown = work;
  list.replaceChildren(...rows);
}

function select(id) {
  const work = id?.startsWith("w") ? id : null;
  if (work === selected) return;
  [selected, shown] = [work, null];
  panel.hidden = !work;
  told.replaceChildren();
  listLinks();
}

document.addEventListener("graph:select", ({ detail }) => select(detail?.node?.id));
panel.addEventListener("toggle", listLinks);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const [other] = form.elements.other.value.match(/\bw[0-9a-z]{12}\b/g)?.slice(-1) ?? [];
  if (other) edit("link", form.elements.relation.value, { id: other });
  else tell(true, "Choose a work from the suggestions, or paste its address.");
});
