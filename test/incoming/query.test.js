import { deepStrictEqual } from "node:assert";
import test from "ava";
import fc from "fast-check";
import { parseQuery, toQueryString } from "metatype-jsonapi";
import { runs, text } from "../support/arbitraries.js";
import { blog, things } from "../support/blog.js";
import { faultsOf } from "../support/faults.js";

const parse = (query, options) => parseQuery(blog, query, { type: "articles", ...options });

test("every family is read, with each filter value in its field's type", (t) => {
  const url =
    "https://api.example/articles?include=comments.author,author&fields%5Bpeople%5D=name&fields[images]=&sort=-published,reviewer.name,id&page[number]=3&page[size]=5&filter[draft]=false&filter[words][gte]=10&filter[words][in]=1,2&filter[author.name][contains]=a+b,c&filter[reviewer][exists]=true&filter[id]=1";
  t.deepEqual(parse(url), {
    include: ["comments.author", "author"],
    fields: { people: ["name"], images: [] },
    sort: ["-published", "reviewer.name", "id"],
    page: { offset: 10, limit: 5 },
    filter: {
      draft: { eq: false },
      words: { gte: 10, in: [1, 2] },
      "author.name": { contains: "a b,c" },
      reviewer: { exists: true },
      id: { eq: "1" },
    },
    custom: {},
  });
});

test("no query gives the first page, and an empty include includes nothing", (t) => {
  t.deepEqual(parse("/articles"), { sort: [], page: { offset: 0, limit: 20 }, filter: {}, custom: {} });
  t.deepEqual(parse("include=").include, []);
});

test("a service sets its page sizes and its own parameters", (t) => {
  t.like(parse("page[cursor]=x&filter[q]=y", { pageSize: 5, custom: ["page[cursor]", "filter[q]"] }), {
    page: { limit: 5 },
    custom: { "page[cursor]": "x", "filter[q]": "y" },
  });
  t.deepEqual(
    faultsOf(t, () => parse("page[limit]=6", { maxPageSize: 5 })),
    ["invalid-query page[limit]"],
  );
});

test("a service may allow only some paths", (t) => {
  const only = { include: ["comments.author"], sort: ["title"], filter: [] };
  t.like(parse("include=comments&sort=-title", { only }), { include: ["comments"], sort: ["-title"] });
  t.deepEqual(
    faultsOf(t, () => parse("include=author&sort=words&filter[id]=1", { only })),
    ["invalid-query include", "invalid-query sort", "invalid-query filter[id]"],
  );
});

const refused = [
  "include=title",
  "include=author,",
  "include=author&include=comments",
  "fields[robots]=a",
  "fields[people]=age",
  "fields=name",
  "sort=",
  "sort=keywords",
  "sort=comments.text",
  "sort=title.id",
  "page[number]=0",
  "page[size]=1001",
  "page[offset]=-1",
  "page[offset]=1&page[number]=1",
  "page[cursor]=x",
  "filter=x",
  "filter[age]=1",
  "filter[__proto__]=1",
  "filter[words]=many",
  "filter[words][like]=1",
  "filter[words][contains]=1",
  "filter[published][lt]=01/02/2020",
  "filter[title][eq]=a&filter[title][eq]=b",
  "other=1",
];

for (const query of refused) {
  test(`${query} is refused, and its parameter is named`, (t) =>
    t.deepEqual(
      faultsOf(t, () => parse(query)),
      [`invalid-query ${query.split("=")[0]}`],
    ));
}

test("every faulty parameter is listed", (t) => t.is(faultsOf(t, () => parse("a=1&sort=b&include=c")).length, 3));

test("a writeOnly field looks like no field at all", (t) => {
  const users = things({ password: { type: "string", writeOnly: true }, mentor: { to: "things", writeOnly: true } });
  for (const query of [
    "filter[password]=x",
    "sort=password",
    "fields[things]=password",
    "include=mentor",
    "filter[mentor.id]=1",
  ]) {
    t.notRegex(t.throws(() => parseQuery(users, query, { type: "things" })).message, /Choose from.*(password|mentor)/);
  }
});

test("a query string is readable, and takes dates and any way of paging", (t) => {
  const query = {
    include: ["a", "b.c"],
    filter: { at: new Date(0), n: { in: [1, 2n] } },
    sort: ["-n"],
    page: { cursor: "x" },
  };
  t.is(
    decodeURIComponent(toQueryString(query)),
    "include=a,b.c&filter[at]=1970-01-01T00:00:00.000Z&filter[n][in]=1,2&sort=-n&page[cursor]=x",
  );
});

test("any text survives a query string", (t) => {
  const property = fc.property(text, fc.array(text, { maxLength: 3 }), (one, several) => {
    const filter = { title: { eq: one, in: [...several] } };
    deepStrictEqual(parse(`?${toQueryString({ filter })}`).filter, filter);
  });
  t.notThrows(() => fc.assert(property, runs(300)));
});
