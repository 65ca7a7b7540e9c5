import { deepStrictEqual } from "node:assert";
import test from "ava";
import fc from "fast-check";
import { parseQuery, toQueryString } from "metatype-jsonapi";
import { runs, text } from "../support/arbitraries.js";
import { things } from "../support/blog.js";
import { brief, faultsOf } from "../support/faults.js";
import { id, serveSite } from "../support/site.js";

const fields = {
  title: { type: "string" },
  pages: { type: "integer" },
  at: { type: "dateTime" },
  or: { type: "string" },
};
const metatypes = things(fields);
const parse = (query, options) => parseQuery(metatypes, `?${query}`, { type: "things", ...options });

for (const [query, filter] of [
  ["filter[or][0][title]=a&filter[or][1][pages][gt]=9", { or: [{ title: { eq: "a" } }, { pages: { gt: 9 } }] }],
  [
    "filter[and][7][title][ieq]=a&filter[and][2][not][0][pages][in][]=1",
    { and: [{ not: [{ pages: { in: [1] } }] }, { title: { ieq: "a" } }] },
  ],
  ["filter[or]=a&filter[or][gt]=b", { or: { eq: "a", gt: "b" } }],
  ["filter[or][0][or]=a", { or: [{ or: { eq: "a" } }] }],
  ["filter[id]=1,2", { id: { in: ["1,2", "1", "2"] } }],
  ["filter[id][eq]=1,2", { id: { eq: "1,2" } }],
  ["filter[at][gte]=2020-01-02", { at: { gte: "2020-01-02T00:00:00Z" } }],
]) {
  test(`?${query} is read`, (t) => t.deepEqual(parse(query).filter, filter));
}

for (const query of [
  "filter[or][0]=a",
  "filter[or][x][title]=a",
  "filter[not][title]=a",
  "filter[or][0][x]=a",
  "filter[pages][ieq]=1",
  "filter[at]=2020-01-02",
  "sort=lower(pages)",
  "page[after]=",
  `filter${"[not][0]".repeat(21)}[title]=a`,
]) {
  test(`?${query} is refused`, (t) => {
    t.deepEqual(
      faultsOf(t, () => parse(query)),
      [`invalid-query ${query.split("=")[0]}`],
    );
  });
}

test("a name cannot be a field and a group side by side, and a group's paths must be allowed", (t) => {
  t.deepEqual(
    faultsOf(t, () => parse("filter[or]=a&filter[or][0][title]=a")),
    ["invalid-query filter[or][0][title]"],
  );
  t.deepEqual(
    faultsOf(t, () => parse("filter[or][0][title]=a", { only: { filter: ["pages"] } })),
    ["invalid-query filter[or][0][title]"],
  );
});

test("a composite id keeps its commas", (t) => {
  const pairs = things(fields, { idKey: ["title", "pages"] });
  t.deepEqual(parseQuery(pairs, "?filter[id]=a,2", { type: "things" }).filter, { id: { eq: "a,2" } });
});

test("a service may accept cursors", (t) => {
  t.deepEqual(parse("page[after]=x&page[size]=2", { cursors: true }).page, { offset: 0, limit: 2, after: "x" });
});

test("any filter tree is read back as it was written", (t) => {
  const { filter } = fc.letrec((tie) => {
    const group = fc.array(tie("filter"), { minLength: 1, maxLength: 2 });
    const leaf = fc.oneof(
      text.map((icontains) => ({ title: { icontains } })),
      fc.array(fc.nat(), { minLength: 1 }).map((list) => ({ pages: { in: list } })),
    );
    return {
      filter: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.tuple(fc.constantFrom("and", "or", "not"), group).map(([name, members]) => ({ [name]: members })),
      ),
    };
  });
  t.notThrows(() =>
    fc.assert(
      fc.property(filter, (given) => deepStrictEqual(parse(toQueryString({ filter: given })).filter, given)),
      runs(200),
    ),
  );
});

test("toQueryString takes one filter under not, and refuses a group that a URL would lose", (t) => {
  t.is(decodeURIComponent(toQueryString({ filter: { not: { title: "a" } } })), "filter[not][0][title]=a");
  for (const or of [[], [{}], [{ title: undefined }, { title: "a" }]])
    t.deepEqual(
      faultsOf(t, () => toQueryString({ filter: { or } })),
      ["invalid-query filter[or]"],
    );
});

test("groups count against the server's limit on filters, and their paths against that on depth", async (t) => {
  const { call } = await serveSite(t, { limits: { filters: 3, pathDepth: 2 } });
  const faults = async (query) => (await call(`GET /articles?${query}`)).errors?.map(brief);
  t.is(await faults("filter[or][0][title]=a&filter[or][1][title]=b"), undefined);
  for (const query of [
    "filter[or][0][title]=a&filter[or][1][title]=b&filter[or][2][title]=c",
    "filter[not][0][not][0][not][0][title]=a",
    "filter[or][0][author.friend.name]=a",
  ])
    t.regex(String(await faults(query)), /^query-too-large/, query);
});

test("languages must be tags of a text, and a write in another language is refused", async (t) => {
  for (const property of [
    { type: "string", languages: "en" },
    { type: "string", languages: ["e n"] },
    { type: "integer", languages: [] },
  ])
    t.deepEqual(
      faultsOf(t, () => things({ a: property })),
      ["invalid-description /types/things/properties/a/languages"],
    );
  const { call } = await serveSite(t, {
    metatypes: things({ a: { type: "langString", languages: ["en-GB"] } }),
    data: "",
  });
  const create = (a) => call("POST /things", { data: id("things", undefined, { attributes: { a } }) });
  t.deepEqual((await create({ de: "x" })).errors.map(brief), ["invalid-value /data/attributes/a"]);
  await create({ "en-gb": "x" });
  t.is((await call("GET /things?filter[a]=x")).data.length, 1);
});
