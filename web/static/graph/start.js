// The page before a record is chosen.

import { url } from "../site.js";
import { suggestFor } from "../suggest.js";

suggestFor(document.getElementById("start"), (id) => location.assign(url(`graph?focus=${id}`)), {
  firstByDefault: true,
});
