import test from "ava";
import { serveSite } from "../support/site.js";
import { openers } from "../support/stores.js";
import { startVirtuoso } from "../support/virtuoso.js";

/** Follows `next` through 30,000 resources, most of which tie on the sort key. */
async function pageThrough(t, open) {
  const data = Array.from(
    { length: 30_000 },
    (_, n) => `<comments/${n}> a schema:Comment; schema:text "t${n % 7}"; schema:author <people/${n % 50}>.`,
  ).join("\n");
  const { call } = await serveSite(t, { open, data });
  for (const query of ["", "&sort=-text"]) {
    const seen = [];
    for (let next = `/comments?page[size]=1000${query}`; next; ) {
      const page = await call(`GET ${next}`);
      t.is(page.meta?.total, 30_000, page.text.slice(0, 300));
      seen.push(...page.data);
      next = page.links.next;
    }
    t.deepEqual([seen.length, new Set(seen.map(({ id }) => id)).size], [30_000, 30_000]);
    const texts = seen.map(({ attributes }) => attributes.text);
    if (query) t.deepEqual(texts, texts.toSorted().reverse());
  }
}

for (const name of ["n3", "quadstore", "Oxigraph over SPARQL"]) {
  test.serial(`${name}: following next through 30,000 resources gives each exactly once`, (t) =>
    pageThrough(t, openers[name]),
  );
}

test.serial(
  "following next through 30,000 resources gives each exactly once, though Virtuoso sorts only 10,000",
  async (t) => {
    const virtuoso = await startVirtuoso();
    t.teardown(() => virtuoso.stop());
    await pageThrough(t, virtuoso.open);
  },
);
