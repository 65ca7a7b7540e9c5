import test from "ava";
import { createClient } from "metatype-jsonapi/client";
import { Store } from "n3";
import { EX, things } from "../support/blog.js";
import { brief } from "../support/faults.js";
import { id, ROOT, serveSite } from "../support/site.js";
import { openers } from "../support/stores.js";

const PROFILE = "https://jsonapi.org/profiles/ethanresnick/cursor-pagination";
const metatypes = things({
  n: { type: "integer" },
  name: { type: "string" },
  parts: { to: "things", many: true, ordered: true },
});
const range = (count) => Array.from({ length: count }, (_, n) => n);
const rows = (count) =>
  range(count)
    .map((n) => `<things/${100 + n}> a :things; :n ${n % 3}.`)
    .join("\n");
const ids = ({ data }) => data.map((each) => each.id.replace(/^_:.*/, "_"));

async function walk(call, url, way, between) {
  const pages = [];
  for (let next = url; next; ) {
    const page = await call(`GET ${next}`);
    pages.push(page);
    next = page.links[way];
    await between?.(page);
  }
  return pages;
}

for (const store of ["n3", "quadstore", "a store with no abilities", "SPARQL with labels that do not last"]) {
  const serve = (t, data) => serveSite(t, { open: openers[store], metatypes, data });

  test(`${store}: next and prev walk the same rows as offsets do, blank nodes and other graphs too`, async (t) => {
    const { call } = await serve(
      t,
      `${rows(7)} [] a :things; :n 1. [] a :things; :n 1. [] a :things. <urn:x:1> a :things; :n 2.`,
    );
    for (const sort of ["", "&sort=-n", "&sort=n,-id"]) {
      const expected = ids(await call(`GET /things?page[size]=99${sort}`));
      const forwards = await walk(call, `/things?page[after]=&page[size]=2${sort}`, "next");
      t.deepEqual(forwards.flatMap(ids), expected, sort);
      const backwards = await walk(call, forwards.at(-1).links.self, "prev");
      t.deepEqual(backwards.reverse().flatMap(ids), expected, sort);
    }
  });

  test(`${store}: no row is skipped or repeated when others, and the cursor's own, are written between pages`, async (t) => {
    for (const sort of ["", "&sort=-n"]) {
      const { call } = await serve(t, rows(12));
      const expected = ids(await call(`GET /things?page[size]=99${sort}`));
      let made = 0;
      const pages = await walk(call, `/things?page[after]=&page[size]=3${sort}`, "next", async ({ data }) => {
        for (const { links } of [data[0], data[2]]) await call(`DELETE ${links.self}`);
        await call("POST /things", { data: id("things", `0${made++}`, { attributes: { n: 9 } }) });
      });
      t.deepEqual(pages.flatMap(ids), expected, sort);
    }
  });

  test(`${store}: a long text makes no long cursor, and still keeps its place`, async (t) => {
    const { call } = await serve(
      t,
      range(5)
        .map((n) => `<things/${n}> a :things; :name "${"x".repeat(900)}${9 - n}".`)
        .join("\n"),
    );
    for (const [sort, expected] of [
      ["name", "43210"],
      ["-name", "01234"],
    ]) {
      const pages = await walk(call, `/things?page[after]=&page[size]=2&sort=${sort}`, "next");
      t.is(pages.flatMap(ids).join(""), expected);
      t.true(pages[0].links.next.length < 500);
    }
  });
}

const serve = (t, data = rows(5), options = {}) => serveSite(t, { metatypes, data, ...options });

test("a cursor's page names the profile, has no total, and links only to pages that there are", async (t) => {
  const { call } = await serve(t);
  const [first, , last] = await walk(call, "/things?page[after]=&page[size]=2", "next");
  t.like(first, {
    meta: undefined,
    links: { prev: null },
    headers: { "content-type": `application/vnd.api+json;profile="${PROFILE}"` },
  });
  t.like(last.links, { next: null, first: first.links.first });
});

test("an ordered relationship is paged by cursor in the order of its list", async (t) => {
  const { call } = await serve(
    t,
    `${rows(5)} <things/100> :parts (<things/104> <things/101> <things/103> <things/102>).`,
  );
  const pages = await walk(call, "/things/100/parts?page[after]=&page[size]=2", "next", ({ data }) =>
    call("DELETE /things/100/relationships/parts", { data: [id("things", data[0].id)] }),
  );
  t.deepEqual(pages.flatMap(ids), ["104", "101", "103", "102"]);
});

test("a bad cursor, or one from another sort or collection, is a 400", async (t) => {
  const { call } = await serve(t);
  const cursor = new URL((await call("GET /things?page[after]=&page[size]=1&sort=n")).links.next).searchParams.get(
    "page[after]",
  );
  for (const [url, parameter] of [
    [`/things?page[after]=${cursor}`, "page[after]"],
    [`/things?sort=-n&page[before]=${cursor}`, "page[before]"],
    [`/things/100/parts?sort=n&page[after]=${cursor}`, "page[after]"],
    [`/things?sort=n&page[after]=${cursor.slice(0, -3)}`, "page[after]"],
    [`/things?sort=n&page[after]=${cursor}&page[number]=2`, "page[after]"],
    ["/things?page[after]=%FF", "page[after]"],
    ["/things?page[before]=", "page[before]"],
    ["/things/100?page[after]=", "page[after]"],
  ]) {
    t.deepEqual((await call(`GET ${url}`)).errors?.map(brief), [`invalid-query ${parameter}`], url);
  }
});

test("a range, and a page that is too large, get the profile's own errors", async (t) => {
  const { call } = await serve(t);
  t.like(await call("GET /things?page[after]=a&page[before]=b"), {
    status: 400,
    errors: [{ links: { type: `${PROFILE}/range-pagination-not-supported` } }],
  });
  t.like(await call("GET /things?page[after]=&page[size]=1001"), {
    status: 400,
    errors: [
      {
        links: { type: `${PROFILE}/max-size-exceeded` },
        meta: { page: { maxSize: 1000 } },
        source: { parameter: "page[size]" },
      },
    ],
  });
});

test("a pull of our own server misses no row when others are deleted on the way", async (t) => {
  const { call, handler } = await serve(t, rows(9));
  const store = new Store();
  let deleted = 0;
  async function fetch(url, init) {
    if (store.size > 0) await call(`DELETE /things/${100 + deleted++}`);
    return handler(new Request(url, init));
  }
  await createClient({ metatypes, baseUrl: ROOT, store, fetch }).pull("things", { page: { size: 2 } });
  t.true(deleted > 2);
  t.is(store.getSubjects(null, `${EX}vocab#things`).length, 9);
});
