// Eighty types and 1,500 rows. With `redeclared`, one subtype gives the relationship `next` other targets.
import { defineMetatypes } from "metatype-jsonapi";
import { Parser } from "n3";

const BASE = "https://example.org/";
const typeOf = (row) => `kind${row % 80}`;

export function manyTypes(redeclared) {
  const subtypes = Array.from({ length: 80 }, (_, n) => [typeOf(n), { extends: "things", base: `${BASE}things/` }]);
  const types = {
    things: { properties: { name: { type: "string" }, next: { to: "things" } } },
    ...Object.fromEntries(subtypes),
  };
  if (redeclared) types.kind7.properties = { next: { to: "kind8" } };
  return defineMetatypes({ base: BASE, vocab: `${BASE}vocab#`, types });
}

const rows = Array.from(
  { length: 1500 },
  (_, n) => `<things/${n}> a :${typeOf(n)}; :name "Thing ${n}"; :next <things/${(n + 1) % 1500}>.`,
);

export const manyRows = new Parser().parse(`@base <${BASE}>. @prefix : <vocab#>. ${rows.join("\n")}`);
