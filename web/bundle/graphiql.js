// GraphiQL 4 is the last to edit with CodeMirror. Later ones bring Monaco, which needs inline styles.

import "graphiql/style.css";

export { GraphiQL } from "graphiql";
export { createElement } from "react";
export { createRoot } from "react-dom/client";
