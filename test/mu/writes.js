// The dialect's writes, on any store.
import { sameGraph } from "../support/graphs.js";
import { EX, idsOf, serveLibrary } from "./support.js";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const RDF_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const [BOOK1, BOOK3] = ["https://example.org/book1", "https://example.org/book3"];
const book = (id, members) => ({ data: { type: "books", id, ...members } });
const topics = (...ids) => ({ data: ids.map((id) => ({ type: "topics", id })) });

export function muWrites(test, engine, open) {
  test(`${engine}: a create writes the id, the links and each value with mu's datatype`, async (t) => {
    const { call, valuesOf } = await serveLibrary(t, open);
    const attributes = {
      title: 'A } "new" \\ one\n# é 😀',
      type: "https://example.org/Novel",
      pages: 12,
      price: 3.25,
      "in-print": false,
      added: "2024-01-02T03:04:05Z",
      issued: "2024-01-02",
      keywords: ["a", "b"],
      motto: { content: "Hallo", language: "nl" },
    };
    const relationships = { author: { data: { type: "agents", id: "a3" } }, topics: topics("t1", "t4") };
    const sent = book(undefined, { attributes: { ...attributes, summary: null, unknown: 1 }, relationships });
    const { status, headers, data } = await call("POST /books", sent);
    const uri = `https://example.org/books/${data.id}`;
    t.deepEqual([status, headers.location, data.attributes], [201, `/books/${data.id}`, { ...attributes, uri }]);
    t.deepEqual((await call(`GET ${headers.location}`)).data, data);
    const stored = {
      "http://mu.semte.ch/vocabularies/core/uuid": [`"${data.id}"`],
      [`${EX}price`]: [`"3.25"^^${XSD}decimal`],
      [`${EX}inPrint`]: ['"false"^^http://mu.semte.ch/vocabularies/typed-literals/boolean'],
      [`${EX}issued`]: [`"2024-01-02"^^${XSD}date`],
      [`${EX}author`]: ["https://example.org/omar"],
      [`${EX}topic`]: ["https://example.org/sea", "https://example.org/verse"],
    };
    for (const [predicate, values] of Object.entries(stored)) t.deepEqual(await valuesOf(uri, predicate), values);
  });

  test(`${engine}: a subtype is created with every class, and may link from the other side`, async (t) => {
    const { call, valuesOf } = await serveLibrary(t, open);
    const relationships = { books: { data: [{ type: "books", id: "b2" }] } };
    const { data } = await call("POST /people", { data: { type: "people", relationships } });
    t.deepEqual(await valuesOf(data.attributes.uri, RDF_TYPE), [`${EX}Agent`, `${EX}Person`]);
    t.deepEqual(await valuesOf("https://example.org/book2", `${EX}author`), [data.attributes.uri]);
  });

  test(`${engine}: an update replaces and clears what it names, and keeps other languages`, async (t) => {
    const { call, valuesOf } = await serveLibrary(t, open);
    const attributes = { title: "Neap Tides", pages: null, keywords: ["salt", "foam"], "in-print": false };
    const relationships = { author: { data: null }, topics: topics("t2", "t4") };
    t.like(await call("PATCH /books/b1", book("b1", { attributes, relationships })), { status: 204, text: "" });
    const { data } = await call("GET /books/b1?include=author,topics");
    t.like(data.attributes, { ...attributes, pages: undefined, keywords: ["foam", "salt"], price: 12.5 });
    t.deepEqual([data.relationships.author.data, idsOf(data.relationships.topics.data)], [null, "t2 t4"]);
    t.deepEqual(await valuesOf(BOOK1, `${EX}shelf`), ['"A3"']);
    await call("PATCH /books/b3", book("b3", { attributes: { title: "Star Charts" } }));
    t.deepEqual(await valuesOf(BOOK3, `${EX}title`), ['"Nachtkaarten"@nl', '"Star Charts"@en']);
  });

  test(`${engine}: sending back what was read changes nothing`, async (t) => {
    const { call, dump } = await serveLibrary(t, open);
    const before = await dump();
    for (const path of ["books", "agents", "topics"])
      for (const data of (await call(`GET /${path}?page[size]=9`)).data)
        t.is((await call(`PATCH /${data.type}/${data.id}`, { data })).status, 204);
    sameGraph(t, await dump(), before);
  });

  test(`${engine}: a text of 20,000 characters is written, kept, replaced and deleted`, async (t) => {
    const { call, dump } = await serveLibrary(t, open);
    const [long, other] = ["long é ".repeat(2900), "other ".repeat(3400)];
    const { data } = await call("POST /books", book(undefined, { attributes: { title: long, keywords: [long, "a"] } }));
    const path = `/books/${data.id}`;
    t.like((await call(`GET ${path}`)).data.attributes, { title: long, keywords: ["a", long] });
    const attributes = { title: other, keywords: ["b", long] };
    t.is((await call(`PATCH ${path}`, book(data.id, { attributes }))).status, 204);
    t.like((await call(`GET ${path}`)).data.attributes, attributes);
    t.is((await call(`DELETE ${path}`)).status, 204);
    t.false((await dump()).some(({ subject }) => subject.value === data.attributes.uri));
  });

  test(`${engine}: links are added, removed and replaced`, async (t) => {
    const { call } = await serveLibrary(t, open);
    for (const [method, sent, after] of [
      ["POST", topics("t2", "t1"), "t1 t2 t4"],
      ["DELETE", topics("t1", "t3"), "t2 t4"],
      ["PATCH", topics("t3"), "t3"],
      ["PATCH", topics(), ""],
    ]) {
      t.is((await call(`${method} /books/b1/links/topics`, sent)).status, 204);
      t.is(idsOf((await call("GET /books/b1/topics")).data), after);
    }
    t.is((await call("PATCH /books/b1/links/author", { data: { type: "people", id: "a1" } })).status, 204);
    t.is(idsOf((await call("GET /agents/a1/books")).data), "b1 b2");
  });

  test(`${engine}: a delete removes the resource and the links to it`, async (t) => {
    const { call, valuesOf } = await serveLibrary(t, open);
    t.is((await call("DELETE /topics/t4")).status, 204);
    t.is((await call("GET /topics/t4")).status, 404);
    t.deepEqual(await valuesOf(BOOK1, `${EX}topic`), ["https://example.org/sea"]);
    t.deepEqual(await valuesOf("https://example.org/ines", `${EX}field`), []);
  });

  test(`${engine}: a refused write changes nothing`, async (t) => {
    const { call, dump } = await serveLibrary(t, open);
    const before = await dump();
    const attributes = { title: "Changed" };
    for (const [status, line, body, headers] of [
      [409, "POST /books", book("mine", { attributes })],
      [409, "POST /books", { data: { type: "topics", attributes } }],
      [409, "PATCH /books/b1", book("b2", { attributes })],
      [422, "POST /books", book(undefined, { attributes: { pages: 1 } })],
      [422, "PATCH /books/b1", book("b1", { attributes: { title: null } })],
      [422, "PATCH /books/b1", book("b1", { attributes: { ...attributes, pages: 1.5 } })],
      [422, "PATCH /books/b1", book("b1", { attributes: { added: "soon" } })],
      [400, "PATCH /books/b1", book("b1", { attributes: { ...attributes, unknown: 1 } })],
      [400, "PATCH /books/b1", { data: [] }],
      [400, "PATCH /books/b1/links/topics", {}],
      [404, "PATCH /books/b1", book("b1", { attributes, relationships: { topics: topics("t2", "none") } })],
      [404, "POST /books/b1/links/topics", topics("a1")],
      [404, "DELETE /books/none"],
      [415, "PATCH /books/b1", book("b1", { attributes }), { "content-type": "application/json" }],
    ])
      t.is((await call(line, body, headers)).status, status, `${line} ${JSON.stringify(body)}`);
    sameGraph(t, await dump(), before);
  });
}
