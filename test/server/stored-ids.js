// A server and a client whose ids stand on a predicate, on any store.
import { defineMetatypes } from "metatype-jsonapi";
import { createClient, upsert } from "metatype-jsonapi/client";
import { parseRdf } from "metatype-jsonapi/rdf";
import { Store } from "n3";
import { EX } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";
import { ATOMIC, id, names, ROOT, serveSite } from "../support/site.js";
import { library, SHELF } from "../support/stored-ids.js";

const metatypes = defineMetatypes(library);
const ADA = "p 1/é";
const ADAS = `/people/${encodeURIComponent(ADA)}`;
const link = (data) => ({ relationships: { author: { data } } });

const READS = [
  ["/books?sort=id", ["books/b1", "books/b2"]],
  ["/books?sort=-id", ["books/b2", "books/b1"]],
  ["/books/b2", ["books/b2"]],
  [ADAS, [`poets/${ADA}`]],
  [`${ADAS}/books`, ["books/b1"]],
  ["/books/b2/author", []],
  ["/books/b1/relationships/about", ["tags/t", `poets/${ADA}`]],
  ["/books/b1/about", ["tags/t", `poets/${ADA}`]],
  ["/books?filter[id]=b2,b3", ["books/b2"]],
  ["/books?filter[id][ne]=b2", ["books/b1"]],
  [`/books?filter[author]=${encodeURIComponent(ADA)}`, ["books/b1"]],
  [`/books?filter[about]=${encodeURIComponent(ADA)}`, ["books/b1"]],
  ["/books?filter[about]=t", ["books/b1"]],
  ["/books?filter[about][ne]=t", ["books/b2"]],
  ["/books?filter[uri]=urn:b:two", ["books/b2"]],
  ["/books?filter[author.uri][contains]=p:ad", ["books/b1"]],
];

/** Declares the tests. `open` is an opener as in `test/support/stores.js`. */
export function storedIdsSuite(test, name, open) {
  const it = (title, run) =>
    test(`${name}, with stored ids: ${title}`, (t) =>
      run(t, (options) => serveSite(t, { open, metatypes, data: SHELF, ...options })));

  it("a read goes by the stored id, and a node with none is not there", async (t, serve) => {
    const { call } = await serve();
    for (const [path, expected] of READS) t.deepEqual(names((await call(`GET ${path}`)).data), expected, path);
    t.is((await call("GET /books")).meta.total, 2);
    for (const missing of ["b3", "%00", encodeURIComponent(ADA)])
      t.is((await call(`GET /books/${missing}`)).status, 404);
    t.regex((await call("GET /books/b3")).errors[0].detail, /"b3"/);
  });

  it("a document and an RDF answer show the IRIs", async (t, serve) => {
    const { call } = await serve();
    const { data, included } = await call("GET /books/b1?include=author");
    t.deepEqual([data.attributes.uri, included[0].attributes.uri], [`${EX}books/b2`, "urn:p:ada"]);
    t.is(data.links.self, `${ROOT}books/b1`);
    const { text } = await call("GET /books/b2", undefined, { accept: "text/turtle" });
    sameGraph(t, (await parseRdf(text)).quads, '<urn:b:two> a :books; :uuid "b2"; :title "Two".');
  });

  it("what a read showed can be sent back", async (t, serve) => {
    const { call, dump } = await serve();
    const { attributes, relationships } = (await call("GET /books/b1")).data;
    t.is((await call("PATCH /books/b1", { data: id("books", "b1", { attributes, relationships }) })).status, 200);
    t.is((await call("PATCH /books/b1", { data: id("books", "b1", { attributes: { uri: "urn:x" } }) })).status, 403);
    sameGraph(t, await dump(), SHELF);
  });

  it("a create writes the id and the supertype's class, and a taken id is a conflict", async (t, serve) => {
    const ids = ["new", ADA];
    const { call, dump } = await serve({ createId: () => ids.shift() });
    t.like(await call("POST /poets", { data: { type: "poets" } }), {
      status: 201,
      headers: { location: `${ROOT}poets/new` },
    });
    t.is((await call("POST /poets", { data: { type: "poets" } })).status, 409);
    t.is((await call("POST /books", { data: id("books", "b1") })).status, 409);
    sameGraph(t, await dump(), `${SHELF} <poets/new> a :poets, :people; :uuid "new".`);
  });

  it("links and deletes reach the node that has the id", async (t, serve) => {
    const { call, dump } = await serve();
    t.is((await call("PATCH /books/b2", { data: id("books", "b2", link(id("people", "nobody"))) })).status, 404);
    t.is((await call("PATCH /books/b2/relationships/author", { data: id("people", ADA) })).status, 204);
    t.is((await call("DELETE /books/b1")).status, 204);
    sameGraph(
      t,
      await dump(),
      SHELF.replace(/<books\/b2>.*/, "").replace(":author <urn:p:nobody>", ":author <urn:p:ada>"),
    );
  });

  it("operations can name what an earlier one has created", async (t, serve) => {
    const { call, dump } = await serve({ createId: () => "made" });
    const operations = [
      { op: "add", data: { type: "people", lid: "L" } },
      { op: "add", data: id("books", "own", link({ type: "people", lid: "L" })) },
      { op: "update", data: { type: "people", lid: "L", attributes: { name: "N" } } },
      { op: "update", data: id("books", "own", { attributes: { title: "T" } }) },
    ];
    t.is((await call("POST /operations", { "atomic:operations": operations }, ATOMIC)).status, 200);
    const made =
      '<people/made> a :people; :uuid "made"; :name "N". <books/own> a :books; :uuid "own"; :title "T"; :author <people/made>.';
    sameGraph(t, await dump(), `${SHELF} ${made}`);
  });

  it("authorize hears the stored id, also of a resource that a write only reaches", async (t, serve) => {
    const { call } = await serve({ authorize: (access) => !(access.action === "update" && access.id === "b1") });
    t.is((await call("PATCH /books/b1", { data: id("books", "b1") })).status, 403);
    t.is((await call(`DELETE ${ADAS}`)).status, 403);
    t.is((await call("PATCH /books/b2", { data: id("books", "b2") })).status, 200);
  });

  it("an upsert goes to the node that has the id, and replaces no id by a guess", async (t, serve) => {
    const { store, dump } = await serve();
    await upsert(metatypes, store, { type: "poets", $id: ADA, name: "A" });
    await upsert(metatypes, store, { type: "books", id: `${EX}books/b2`, title: "1" });
    sameGraph(t, await dump(), SHELF.replace('"Ada"', '"A"').replace('"One"', '"1"'));
  });

  it("a client updates by the stored id, and pulls a copy with the same IRIs", async (t, serve) => {
    const { handler } = await serve();
    const store = new Store();
    const client = createClient({
      metatypes,
      baseUrl: ROOT,
      store,
      fetch: (...given) => handler(new Request(...given)),
    });
    t.like(await client.update("books", { ...(await client.get("books", "b1")), title: "1" }), {
      $id: "b1",
      title: "1",
    });
    await client.pullAll();
    const copy = `<books/b2> a :books; :uuid "b1"; :title "1"; :author <urn:p:ada>; :about <urn:p:ada>, <tags/t>.
      <urn:b:two> a :books; :uuid "b2"; :title "Two". <tags/t> a :tags.
      <urn:p:ada> a :people, :poets; :uuid "${ADA}"; :name "Ada".`;
    sameGraph(t, store, copy);
  });
}
