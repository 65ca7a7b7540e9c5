import { things } from "../../support/blog.js";

export const metatypes = things({
  n: { type: "integer" },
  to: { to: "things" },
  next: { to: "things" },
  previous: { to: "things", predicate: "https://example.org/vocab#next", inverse: true },
  links: { to: "things", many: true },
  parts: { to: "things", many: true, ordered: true },
});
