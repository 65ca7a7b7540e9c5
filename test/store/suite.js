// The one suite that every store passes. It runs through the handler, which uses all of the contract.
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { defineMetatypes, toQueryString, validate } from "metatype-jsonapi";
import { runs, text } from "../support/arbitraries.js";
import { EX, things } from "../support/blog.js";
import { canonical, sameGraph, turtle } from "../support/graphs.js";
import { scaled } from "../support/scale.js";
import { ATOMIC, id, names, SITE, serveSite } from "../support/site.js";
import { valueSuite } from "./values.js";

const selections = [
  ["/articles", "1 2 3"],
  ["/articles?sort=-words,-id", "2 3 1"],
  ["/articles?sort=words", "1 3 2"],
  ["/articles?sort=title", "3 1 2"],
  ["/articles?sort=-published", "1 2 3"],
  ["/articles?sort=-draft", "2 1 3"],
  ["/articles?sort=reviewer.name", "3 2 1"],
  ["/articles?sort=-author.name", "2 1 3"],
  ["/articles?sort=-reviewer", "3 1 2"],
  ["/articles?page[size]=2&page[number]=2", "3"],
  ["/articles?page[offset]=9", ""],
  ["/articles?filter[title]=Hello", "1"],
  ["/articles?filter[title][ne]=Hello", "2 3"],
  ["/articles?filter[title][contains]=ë's \"w", "2"],
  ["/articles?filter[title][startsWith]=He", "1"],
  ["/articles?filter[title][gt]=Hello", "2"],
  ["/articles?filter[title][exists]=false", "3"],
  ["/articles?filter[words][lt]=100", "1 3"],
  ["/articles?filter[words][gte]=91&filter[words][lte]=100", "2"],
  ["/articles?filter[words][in]=100,7", "2"],
  ["/articles?filter[words][in]=", ""],
  ["/articles?filter[draft]=false", "1"],
  ["/articles?filter[published][gt]=2020-01-01", "1"],
  ["/articles?filter[keywords]=b", "1"],
  ["/articles?filter[id][in]=1,3,9", "1 3"],
  ["/articles?filter[id][ne]=1", "2 3"],
  ["/articles?filter[id][gt]=1", "2 3"],
  ["/articles?filter[author]=w3c", "2"],
  ["/articles?filter[reviewer.id][startsWith]=gh", "3"],
  ["/articles?filter[author][exists]=true", "1 2"],
  ["/articles?filter[author.name]=Ada", "1"],
  ["/articles?filter[reviewer.desk]=Tech", "1"],
  ["/articles?filter[comments.author.name]=Anon", "1"],
  ["/articles?filter[comments][exists]=false", "2 3"],
  ["/articles?filter[images.url]=urn:x:2", "1"],
  ["/articles?filter[images][ne]=2", "2 3"],
  ["/people?filter[id]=urn:x:bo", "urn:x:bo"],
  ["/people?sort=-name", "eve urn:x:bo _ ada"],
  ["/editors", "eve"],
  ["/articles/1/comments?sort=-text", "6 5"],
  ["/articles/1/comments?filter[author]=eve", "5"],
  ["/articles/1/images", "2 1"],
  ["/articles/1/images?page[offset]=1", "1"],
  ["/articles/1/images?sort=id", "1 2"],
];

/** Every link in a document. */
function linksIn(value, inLinks = false) {
  if (typeof value === "string") return inLinks ? [value] : [];
  return Object.entries(value ?? {}).flatMap(([name, member]) =>
    linksIn(member, inLinks || name === "links" || name === "collections"),
  );
}

const without = (...parts) =>
  parts.reduce((site, part) => (site.includes(part) ? site.replace(part, "") : `no ${part}`), SITE);
const update = (type, ident, members) => ({ data: id(type, ident, members) });

export function storeSuite(test, name, open) {
  valueSuite(test, name, open);
  const it = (title, run) => test(`${name}: ${title}`, (t) => run(t, (options) => serveSite(t, { open, ...options })));

  it("filters, sorts and pages give the right resources in the right order", async (t, serve) => {
    const { call } = await serve();
    for (const [url, expected] of selections) {
      const { data, errors } = await call(`GET ${url.replaceAll(" ", "+")}`);
      t.is(
        errors?.[0].detail ??
          names(data)
            .map((each) => each.replace(/^\w+\//, ""))
            .join(" "),
        expected,
        url,
      );
    }
    t.deepEqual((await call("GET /articles?filter[words]=90&page[size]=1")).meta, { total: 2 });
  });

  // A database plans a query over many rows differently, and has other faults there.
  it("over a few hundred mixed rows, filters, sorts and writes agree with plain JavaScript", async (t, serve) => {
    const rows = Array.from({ length: 300 }, (_, n) => ({
      id: n % 5 ? `é${(n * 7) % 300}` : `urn:x:${n}`,
      text: n % 9 ? `${"aZé世"[n % 4]}${(n * 13) % 50}` : null,
      ratio: n % 8 ? (n % 40) / 7 : null,
      yes: n % 7 ? n % 3 === 0 : null,
      day: n % 6 ? `20${10 + (n % 13)}-03-01` : null,
    }));
    const metatypes = things({
      text: { type: "string" },
      ratio: { type: "double" },
      yes: { type: "boolean" },
      day: { type: "date" },
      all: { type: "term", many: true },
    });
    const terms = ({ text, ratio, yes, day }, n) => ({
      text: text && `"${text}"${["", '@en, "other"@fr', "@de"][n % 3]}`,
      ratio: ratio?.toExponential(),
      yes,
      day: day && `"${day}"^^xsd:date`,
    });
    const triples = (row, n) =>
      Object.entries(terms(row, n))
        .map(([key, term]) => (term === null || term === undefined ? "" : `; :${key} ${term}`))
        .join("");
    const { call } = await serve({
      metatypes,
      data: rows.map((row, n) => `<${metatypes.toIri("things", row.id)}> a :things${triples(row, n)}.`).join("\n"),
    });
    const read = async (query) =>
      (await call(`GET /things?${toQueryString({ ...query, page: { size: 300 } })}`)).data.map(
        ({ id, attributes: { all, ...fields } }) => ({ id, ...fields }),
      );
    const order = (a, b) => (a === b ? 0 : a === null || (b !== null && a < b) ? -1 : 1);
    const byId = (a, b) => order(a.id, b.id);
    for (const [key, pivot] of Object.entries({ id: "é2", text: "é10", ratio: 1 / 7, yes: false, day: "2015-03-01" })) {
      t.deepEqual(
        await read({ sort: [key, "id"] }),
        rows.toSorted((a, b) => order(a[key], b[key]) || byId(a, b)),
        `sort ${key}`,
      );
      const expected = rows.filter((row) => row[key] !== null && row[key] > pivot).sort(byId);
      t.deepEqual(await read({ sort: ["id"], filter: { [key]: { gt: pivot } } }), expected, `${key} gt`);
      const some = rows.slice(0, 20).map((row) => row[key] ?? pivot);
      t.deepEqual(
        await read({ sort: ["id"], filter: { [key]: { in: some } } }),
        rows.filter((row) => some.includes(row[key])).sort(byId),
        `${key} in`,
      );
    }
    const all = rows.slice(0, 60).map((_, n) => ({
      "@value": `${n}`,
      ...[{}, { "@language": "en-GB" }, { "@type": "http://www.w3.org/2001/XMLSchema#integer" }, { "@type": "urn:t" }][
        n % 4
      ],
    }));
    for (const value of [all, all.slice(0, 9)]) {
      await call("PATCH /things/é7", update("things", "é7", { attributes: { all: value } }));
      t.deepEqual(
        (await call("GET /things/é7")).data.attributes.all.sort((a, b) => a["@value"] - b["@value"]),
        value,
      );
    }
  });

  it("a resource has its values, its lists in order, and its includes", async (t, serve) => {
    const { data, included } = await (await serve()).call(
      "GET /articles/1?include=comments.author,images,author.friend",
    );
    t.deepEqual(data.attributes, {
      title: "Hello",
      words: 90,
      draft: false,
      published: "2020-03-01",
      keywords: ["a", "b"],
    });
    t.deepEqual(
      Object.values(data.relationships).map((each) => names(each.data)),
      [["people/ada"], ["editors/eve"], ["images/2", "images/1"], ["comments/5", "comments/6"]],
    );
    t.deepEqual(names(included).sort(), [
      "comments/5",
      "comments/6",
      "editors/eve",
      "images/1",
      "images/2",
      "people/_",
      "people/ada",
    ]);
    t.like(
      included.find((each) => each.id.startsWith("_:")),
      { attributes: { name: "Anon" }, links: undefined },
    );
  });

  it("a linked node with no class is fetched under the type that it was linked as, and no other", async (t, serve) => {
    const { call } = await serve();
    t.like(await call("GET /people/ghost"), { status: 200, data: { type: "people", attributes: { name: null } } });
    t.is((await call(`GET /images/${encodeURIComponent(`${EX}people/ghost`)}`)).status, 404);
  });

  it("a type with no class lists such nodes, blank ones too, but not the cells of a list", async (t, serve) => {
    const metatypes = things(
      { n: { type: "integer" }, steps: { type: "integer", many: true, ordered: true } },
      { class: null },
    );
    const { call } = await serve({ metatypes, data: "<things/1> :n 2; :steps (3 1 3). [] :n 3; :steps (4). [] :n 1." });
    const { data, meta } = await call("GET /things?sort=-n");
    t.deepEqual(
      [data.map(({ attributes }) => attributes), meta.total],
      [
        [
          { n: 3, steps: [4] },
          { n: 2, steps: [3, 1, 3] },
          { n: 1, steps: [] },
        ],
        3,
      ],
    );
  });

  it("Accept-Language picks the text that is shown, sorted by and replaced", async (t, serve) => {
    const data =
      '<people/1> a schema:Person; schema:name "Apple"@en, "Pomme"@fr. <people/2> a schema:Person; schema:name "Lemon"@en, "Citron"@fr-CA.';
    const { call, dump } = await serve({ data });
    const french = { "accept-language": "de, fr;q=0.8" };
    for (const [headers, expected] of [
      [french, ["Citron", "Pomme"]],
      [{}, ["Apple", "Lemon"]],
    ]) {
      t.deepEqual(
        (await call("GET /people?sort=name", undefined, headers)).data.map(({ attributes }) => attributes.name),
        expected,
      );
    }
    await call("PATCH /people/1", update("people", "1", { attributes: { name: "Poire" } }), french);
    sameGraph(t, await dump(), data.replace("Pomme", "Poire"));
  });

  it("law 6: every link can be fetched, and gives a valid document", async (t, serve) => {
    const { call } = await serve();
    const links = new Set(["/", "/articles?page[size]=1&include=comments.author"]);
    for (const link of links) {
      const { status, document } = await call(`GET ${link}`, undefined, { accept: "*/*" });
      t.is(status, 200, link);
      if (document.openapi) continue;
      t.deepEqual(validate(document), [], link);
      for (const next of linksIn(document)) links.add(next);
    }
    t.true(links.size > 70);
  });

  it("law 5: writing back what a read showed changes no triple", async (t, serve) => {
    const odd =
      '<articles/4> a schema:Article; schema:headline "b", "a"@en, "c"@de; schema:wordCount "many"; :reviewer <people/ada>, <people/eve>, <images/1>; schema:image (<images/1> <images/1>).';
    const { call, dump, sparql } = await serve({ data: SITE + odd });
    const before = await dump();
    for (const type of ["articles", "comments", "people"]) {
      for (const data of (await call(`GET /${type}`)).data) {
        if (data.id.startsWith("_:") || (sparql && data.id === "6")) continue;
        t.is((await call(`PATCH ${data.links.self}`, { data })).status, 200, data.links.self);
      }
    }
    sameGraph(t, await dump(), before);
  });

  it("law 5: a write touches only the predicates of the fields that it names", async (t, serve) => {
    const { call, dump } = await serve();
    const images = fc.array(
      fc.constantFrom("1", "2").map((each) => id("images", each)),
      { maxLength: 3 },
    );
    const fields = fc.record(
      {
        title: fc.option(text.filter((each) => !each.includes("\0"))),
        words: fc.option(fc.integer()),
        draft: fc.boolean(),
        keywords: fc.uniqueArray(fc.constantFrom("a", "b", "é")),
        images,
        reviewer: fc.constantFrom(null, id("people", "ada")),
      },
      { requiredKeys: [], noNullPrototype: true },
    );
    const predicates = {
      title: /headline/,
      words: /wordCount/,
      draft: /draft/,
      keywords: /keywords/,
      images: /image$|#first|#rest/,
      reviewer: /reviewer/,
    };
    const property = fc.asyncProperty(fields, async ({ images, reviewer, ...attributes }) => {
      const relationships = {
        ...(images && { images: { data: images } }),
        ...(reviewer !== undefined && { reviewer: { data: reviewer } }),
      };
      const touched = Object.keys({ ...attributes, ...relationships }).map((key) => predicates[key]);
      const others = async () =>
        canonical((await dump()).filter(({ predicate }) => !touched.some((pattern) => pattern.test(predicate.value))));
      const before = await others();
      deepStrictEqual(
        (await call("PATCH /articles/1", update("articles", "1", { attributes, relationships }))).errors,
        undefined,
      );
      deepStrictEqual(await others(), before);
      const { data } = await call("GET /articles/1");
      deepStrictEqual(data.attributes, {
        ...data.attributes,
        ...attributes,
        ...(attributes.keywords && { keywords: attributes.keywords.toSorted() }),
      });
      for (const [key, { data: linkage }] of Object.entries(relationships))
        deepStrictEqual(names(data.relationships[key].data), names(linkage));
      const count = async (pattern) => (await dump()).filter(({ predicate }) => pattern.test(predicate.value)).length;
      deepStrictEqual(await count(/#first/), data.relationships.images.data.length + 1);
      deepStrictEqual(await count(/headline/), data.attributes.title === null ? 1 : 2);
    });
    await t.notThrowsAsync(fc.assert(property, runs(scaled(25))));
  });

  it("every value type is written, read, filtered and replaced by value", async (t, serve) => {
    const values = {
      integer: ["9007199254740993", -7],
      decimal: ["1.5", "-0.25"],
      double: [0.30000000000000004, 1e-300],
      boolean: [true, false],
      date: ["2020-02-29", "1999-12-31"],
      dateTime: ["2021-01-01T10:10:10-07:00", "2021-01-01T12:00:00Z"],
      iri: ["urn:x:é", "urn:x:a"],
      langString: [{ "en-GB": "é", "@none": "b" }, { de: "a" }],
      json: [{ a: ['"\\u0022'] }, []],
      term: [{ "@value": "x", "@type": "urn:t" }, { "@id": "urn:x" }],
    };
    const { call, dump } = await serve({
      metatypes: things(Object.fromEntries(Object.keys(values).map((type) => [type, { type }]))),
      data: "",
    });
    const [high, low] = [0, 1].map((index) =>
      Object.fromEntries(Object.entries(values).map(([key, pair]) => [key, pair[index]])),
    );
    for (const [ident, attributes] of [
      ["high", high],
      ["low", low],
    ]) {
      t.is((await call("POST /things", update("things", ident, { attributes }))).status, 201);
      t.deepEqual((await call(`GET /things/${ident}`)).data.attributes, attributes);
    }
    for (const key of ["integer", "decimal", "double", "boolean", "date", "dateTime", "iri"]) {
      t.deepEqual(
        names((await call(`GET /things?${toQueryString({ filter: { [key]: { gt: low[key] } } })}`)).data),
        ["things/high"],
        `${key} gt`,
      );
      t.deepEqual(
        names((await call(`GET /things?${toQueryString({ filter: { [key]: high[key] } })}`)).data),
        ["things/high"],
        `${key} eq`,
      );
      t.deepEqual(names((await call(`GET /things?sort=${key}`)).data), ["things/low", "things/high"], `${key} sort`);
    }
    t.deepEqual((await call("GET /things?filter[integer]=9007199254740992")).data, []);
    await call("PATCH /things/high", update("things", "high", { attributes: low }));
    t.deepEqual((await call("GET /things/high")).data.attributes, low);
    t.is((await dump()).length, 22);
  });

  it("a user's text stays text, in a value, an id and a filter", async (t, serve) => {
    const { call, dump } = await serve({ data: "" });
    const property = fc.asyncProperty(
      fc
        .oneof(text, fc.constantFrom('" } ; DROP ALL #', "\\u0022 } #", "> } #", "\\\\U0000005C"))
        .filter((each) => !each.includes("\0")),
      async (name) => {
        const { data } = await call("POST /people", update("people", `p${name}`, { attributes: { name } }));
        for (const filter of [
          { name },
          { name: { contains: name } },
          { name: { startsWith: name } },
          { name: { in: ["other", name] } },
          { id: `p${name}` },
        ]) {
          deepStrictEqual((await call(`GET /people?${toQueryString({ filter })}`)).data, [data]);
        }
        deepStrictEqual([data.id, data.attributes.name, (await dump()).length], [`p${name}`, name, 2]);
        await call(`PATCH ${data.links.self}`, update("people", data.id, { attributes: { name: null } }));
        deepStrictEqual((await dump()).length, 1);
        await call(`DELETE ${data.links.self}`);
      },
    );
    await t.notThrowsAsync(fc.assert(property, runs(scaled(30))));
  });

  it("a relationship is added to, removed from and replaced, from either end", async (t, serve) => {
    const { call } = await serve();
    const change = async (line, data) => {
      t.is((await call(line, { data })).status, 204, line);
      return names((await call(line.replace(/^\w+/, "GET"))).data);
    };
    t.deepEqual(await change("POST /articles/2/relationships/images", [id("images", "2"), id("images", "1")]), [
      "images/1",
      "images/2",
    ]);
    t.deepEqual(await change("DELETE /articles/2/relationships/images", [id("images", "1"), id("images", "9")]), [
      "images/2",
    ]);
    t.deepEqual(await change("PATCH /articles/1/relationships/author", id("organizations", "w3c")), [
      "organizations/w3c",
    ]);
    t.deepEqual(await change("PATCH /comments/6/relationships/author", null), []);
    t.deepEqual(await change("POST /articles/2/relationships/comments", [{ id: "5" }]), ["comments/5"]);
    // A comment is about one article, so it has moved.
    t.deepEqual(names((await call("GET /articles/1/relationships/comments")).data), ["comments/6"]);
  });

  const deletes = [
    ["/images/1", without("<images/1> a schema:ImageObject.", " <images/1>", "; schema:image (<images/1>)")],
    [
      "/editors/eve",
      without(
        '<people/eve> a :editors; schema:name "Eve"; :desk "Tech".',
        ":reviewer <people/eve>;",
        "; schema:author <people/eve>",
        "; schema:knows <people/eve>",
      ),
    ],
    [
      "/articles/1",
      without(/<articles\/1> a.*?"kept"\./s.exec(SITE)[0], "schema:about <articles/1>;", "schema:about <articles/1>;"),
    ],
    ["/people/ghost", without("; :reviewer <people/ghost>")],
  ];

  it("a delete leaves no dangling linkage and no orphaned list cell", async (t, serve) => {
    for (const [url, expected] of deletes) {
      const { call, dump } = await serve();
      t.is((await call(`DELETE ${url}`)).status, 204, url);
      sameGraph(t, await dump(), expected, url);
      t.is((await call(`GET ${url}`)).status, 404, url);
    }
  });

  it("a delete also takes a link from a blank node, and a list on an undeclared predicate", async (t, serve) => {
    const { call, dump } = await serve({
      data: "<people/1> a schema:Person; :other (1 2). [] a schema:Person; schema:knows <people/1>.",
    });
    await call("DELETE /people/1");
    sameGraph(t, await dump(), "[] a schema:Person.");
  });

  it("atomic operations are all made, with lids, or none is", async (t, serve) => {
    const { call, dump } = await serve({ createId: (type) => `new-${type}` });
    const me = { type: "people", lid: "me" };
    const operations = [
      { op: "add", data: { ...me, attributes: { name: "Cy" } } },
      {
        op: "add",
        href: "/articles",
        data: { lid: "a", relationships: { author: { data: me }, images: { data: [{ id: "1" }] } } },
      },
      { op: "update", data: { ...me, attributes: { name: "Di" } } },
      { op: "add", ref: { type: "articles", lid: "a", relationship: "images" }, data: [id("images", "2")] },
      { op: "remove", ref: id("people", "urn:x:bo") },
    ];
    const failed = await call(
      "POST /operations",
      { "atomic:operations": [...operations, { op: "remove", ref: id("people", "urn:x:bo") }] },
      ATOMIC,
    );
    t.like(failed, { status: 404, errors: [{ source: { pointer: "/atomic:operations/5" } }] });
    sameGraph(t, await dump(), SITE);

    const done = await call("POST /operations", { "atomic:operations": operations }, ATOMIC);
    t.like(done, { status: 200, headers: ATOMIC });
    t.deepEqual(
      done["atomic:results"].map(({ data }) => data && (data.attributes.name ?? data.id)),
      ["Cy", "new-articles", "Di", undefined, undefined],
    );
    const added =
      '<people/new-people> a schema:Person; schema:name "Di". <articles/new-articles> a schema:Article; schema:author <people/new-people>; schema:image (<images/1> <images/2>).';
    sameGraph(t, await dump(), without('<urn:x:bo> a schema:Person; schema:name "Bo".') + added);
  });

  it("a refused request changes nothing", async (t, serve) => {
    const { call, dump } = await serve();
    const attributes = { title: "Changed" };
    const refused = [
      [
        "PATCH /articles/1",
        update("articles", "1", {
          attributes,
          relationships: { images: { data: [id("images", "1"), id("images", "9")] } },
        }),
        404,
      ],
      [
        "PATCH /articles/1",
        update("articles", "1", {
          attributes,
          relationships: { author: { data: id("organizations", `${EX}people/ada`) } },
        }),
        404,
      ],
      ["PATCH /articles/1", update("articles", "1", { attributes: { ...attributes, words: "many" } }), 422],
      ["POST /articles", update("articles", "2", { attributes }), 409],
      ["POST /articles", update("articles", `${EX}people/new`, { attributes }), 403],
    ];
    for (const [line, body, status] of refused) t.is((await call(line, body)).status, status, JSON.stringify(body));
    sameGraph(t, await dump(), SITE);
  });

  it("racing writes leave one value in a to-one", async (t, serve) => {
    const { call, dump } = await serve();
    const answers = await Promise.all(
      Array.from({ length: 16 }, (_, words) =>
        call("PATCH /articles/1", update("articles", "1", { attributes: { words } })),
      ),
    );
    t.deepEqual(new Set(answers.map(({ status }) => status)), new Set([200]));
    t.is(
      (await dump()).filter(
        ({ subject, predicate }) => subject.value === `${EX}articles/1` && /wordCount/.test(predicate.value),
      ).length,
      1,
    );
  });

  it("two relationships on one predicate each filter and write only their own targets, and a secret on it stays secret", async (t, serve) => {
    const by = (to) => ({ to, predicate: `${EX}by` });
    const name = { type: "string", predicate: `${EX}name` };
    const metatypes = defineMetatypes({
      base: EX,
      vocab: `${EX}vocab#`,
      types: {
        works: { properties: { writer: by("people"), studio: by("teams"), maker: { to: ["people", "teams"] } } },
        people: { properties: { secret: { ...name, writeOnly: true } } },
        teams: { properties: { name } },
      },
    });
    const data =
      '<works/1> a :works; <by> <people/1>, <teams/1>; :maker <people/1>. <people/1> a :people; <name> "x". <teams/1> a :teams; <name> "y".';
    const { call, dump } = await serve({ metatypes, data });
    for (const path of ["studio.name", "maker.name"])
      t.deepEqual((await call(`GET /works?filter[${path}]=x`)).data, [], path);
    await call("PATCH /works/1/relationships/writer", { data: null });
    sameGraph(t, await dump(), turtle(data.replace("<people/1>, ", "")));
  });

  it("numbers of mixed datatypes in a term are compared and sorted by value", async (t, serve) => {
    const data = Object.entries({ a: 190.5, b: 300, c: 40, d: '"heavy"', e: '"big"' })
      .map(([name, weight]) => `<things/${name}> a :things; :weight ${weight} .`)
      .join("\n");
    const { call } = await serve({ metatypes: things({ weight: { type: "term" } }), data });
    const ids = async (query) => (await call(`GET /things?${query}`)).data.map((each) => each.id).join("");
    t.is(await ids("filter[weight][gt]=100&sort=-weight"), "ba");
    t.is(await ids("filter[weight]=heavy"), "d");
    t.regex(await ids("sort=weight"), /^(edcab|cabed)$/);
  });
}
