// What every script needs: addresses under the site's prefix, the GraphQL API, and elements made from text.

const ROOT = document.documentElement.dataset.root;
const PATHS = { w: "works", i: "instantiations", c: "containers", m: "media", p: "contributors" };

export const url = (path) => ROOT + path;
export const recordUrl = (id) => url(`${PATHS[id[0]]}/${id}`);

/** The whole response. A sign-in cookie counts only beside its CSRF token. */
export async function post(body, { headers, signal } = {}) {
  const token = document.querySelector('meta[name="csrf-token"]')?.content;
  const response = await fetch(url("graphql"), {
    method: "POST",
    headers: { "Content-Type": "application/json", ...(token && { "X-CSRF-Token": token }), ...headers },
    body: JSON.stringify(body),
    signal,
  });
  return response.json();
}

/** For `ask`: the same mutation, sent again with the same key, acts once. */
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** The response's `data`. Any failure is thrown, with a message for people and any code as its `cause`. */
export async function ask(query, variables, signal, key) {
  const { data, errors } = await post({ query, variables }, { signal, headers: key && { "Idempotency-Key": key } }).catch(() => {
    throw new Error("The server is not answering. Try again in a moment.");
  });
  if (errors) throw new Error(errors[0].message, { cause: errors[0].extensions?.code });
  return data;
}

/** Strings among the children become text, never markup. Attributes that start with `on` are listeners. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value != null) made.setAttribute(name, value);
  }
  made.append(...children.flat().filter(Boolean));
  return made;
}
