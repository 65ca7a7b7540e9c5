// The rules of spec-notes/conformance.md that no other test shows, and the places where the server departs from one.
import test from "ava";
import { defineMetatypes, validate } from "metatype-jsonapi";
import { description, things } from "../support/blog.js";
import { brief, faultsOf } from "../support/faults.js";
import { sameGraph } from "../support/graphs.js";
import { MEDIA_TYPE } from "../support/http.js";
import { ATOMIC, id, names, ROOT, SITE, serveSite } from "../support/site.js";

const operations = (...list) => ({ "atomic:operations": list });
const operate = (call, ...list) => call("POST /operations", operations(...list), ATOMIC);

test("the answers to writes and the refusals are valid documents, under the bare media type", async (t) => {
  const { call } = await serveSite(t);
  for (const [line, body, status] of [
    ["POST /people", { data: { type: "people", lid: "x" } }, 201],
    ["PATCH /articles/1?include=author", { data: id("articles", "1") }, 200],
    ["GET /articles?sort=x&include=y", undefined, 400],
    ["GET /articles/9", undefined, 404],
    ["PUT /articles", {}, 405],
    ["POST /people", { data: id("people", "ada") }, 409],
    ["POST /people", { data: id("people", "x", { attributes: { name: 1 } }) }, 422],
  ]) {
    const answer = await call(line, body);
    t.deepEqual([answer.status, answer.headers["content-type"], validate(answer.document)], [status, MEDIA_TYPE, []]);
    t.is(Array.isArray(answer.errors), status >= 400, line);
  }
});

test("validate refuses a stray member, and a member of the wrong kind", (t) => {
  const resource = (members) => ({ data: id("a", "1", members) });
  for (const [document, fault] of [
    [{ data: null, other: 1 }, "unknown-member /other"],
    [resource({ other: 1 }), "unknown-member /data/other"],
    [resource({ relationships: { r: 1 } }), "invalid-document /data/relationships/r"],
    ...["type", "id", "lid", "attributes", "relationships", "links", "meta"].map((name) => [
      resource({ [name]: 1 }),
      `invalid-document /data/${name}`,
    ]),
    ...["included", "jsonapi"].map((name) => [{ data: null, [name]: 1 }, `invalid-document /${name}`]),
    [{ errors: {} }, "invalid-document /errors"],
  ]) {
    t.deepEqual(validate(document).map(brief), [fault]);
  }
});

test("the jsonapi member of a request takes no part in negotiation", async (t) => {
  const { call } = await serveSite(t);
  t.like(await call("POST /people", { jsonapi: { ext: ["urn:unknown"] }, data: id("people", "x") }), {
    status: 201,
    headers: { "content-type": MEDIA_TYPE },
  });
  const jsonapi = { ext: ["https://jsonapi.org/ext/atomic"] };
  t.is((await call("POST /operations", { jsonapi, ...operations({ op: "remove", href: "/people/x" }) })).status, 415);
});

test("a name in another case is another name", async (t) => {
  const { call } = await serveSite(t);
  for (const [line, body, fault] of [
    ["POST /people", { data: id("people", "x", { attributes: { Name: "X" } }) }, "unknown-field /data/attributes/Name"],
    ["POST /people", { data: id("People", "x") }, "type-conflict /data/type"],
    ["GET /articles?include=Author", undefined, "invalid-query include"],
  ]) {
    t.deepEqual((await call(line, body)).errors.map(brief), [fault]);
  }
});

test("an id names one resource, though two IRIs end alike", async (t) => {
  const { call } = await serveSite(t, {
    data: '<people/urn:x:bo> a schema:Person; schema:name "Near". <urn:x:bo> a schema:Person; schema:name "Far".',
  });
  const { data } = await call("GET /people?sort=name");
  t.is(new Set(names(data)).size, 2);
  for (const resource of data) t.deepEqual((await call(`GET ${resource.links.self}`)).data, resource);
});

test("a related link stays the same, and can be fetched, whatever the relationship holds", async (t) => {
  const { call } = await serveSite(t);
  for (const data of [id("people", "ada"), id("organizations", "w3c"), null]) {
    await call("PATCH /articles/3/relationships/author", { data });
    const { author } = (await call("GET /articles/3")).data.relationships;
    t.deepEqual([author.data, author.links.related], [data, `${ROOT}articles/3/author`]);
    const related = await call(`GET ${author.links.related}`);
    t.deepEqual([related.status, names(related.data)], [200, names(data)]);
  }
});

test("linkage is whole and has no pages, and an empty to-many is an empty array", async (t) => {
  const comments = Array.from(
    { length: 30 },
    (_, n) => `<comments/c${n}> a schema:Comment; schema:about <articles/2>.`,
  );
  const { call } = await serveSite(t, { data: SITE + comments.join("") });
  const { data, links } = (await call("GET /articles/2")).data.relationships.comments;
  t.deepEqual([data.length, Object.keys(links)], [30, ["self", "related"]]);
  t.deepEqual((await call(`GET ${links.self}`)).data, data);
  t.like(await call("GET /articles/3/relationships/comments"), { status: 200, data: [] });
  t.deepEqual((await call("GET /articles/3")).data.relationships.comments.data, []);
});

test("each included resource is linked from primary data, and stands once", async (t) => {
  const { call } = await serveSite(t);
  const { data, included } = await call(
    "GET /articles?include=author.friend,reviewer,comments.article,comments.author",
  );
  const key = ({ type, id }) => `${type}/${id}`;
  const resources = new Map([...data, ...included].map((resource) => [key(resource), resource]));
  t.is(resources.size, data.length + included.length);
  const reached = new Set(data.map(key));
  for (const name of reached) {
    for (const relationship of Object.values(resources.get(name)?.relationships ?? {}))
      for (const target of [relationship.data ?? []].flat()) reached.add(key(target));
  }
  t.deepEqual([included.length, included.map(key).filter((name) => !reached.has(name))], [6, []]);
});

test("next and prev walk a sorted collection in its order", async (t) => {
  const { call } = await serveSite(t);
  const walk = async (url, way) => {
    const { data, links } = await call(`GET ${url}`);
    return [data[0].id, ...(links[way] === null ? [] : await walk(links[way], way))];
  };
  const { links } = await call("GET /articles?sort=-words,-id&page[size]=1");
  t.deepEqual(await walk(links.first, "next"), ["2", "3", "1"]);
  t.deepEqual(await walk(links.last, "prev"), ["1", "3", "2"]);
});

test("a query is read and written as a form is", async (t) => {
  const { call } = await serveSite(t);
  for (const query of ["filter[title][contains]=%C3%AB's+", "%66ilter%5Btitle%5D%5Bcontains%5D=%c3%ab%27s%20"]) {
    const { data, links } = await call(`GET /articles?${query}`);
    t.deepEqual(
      [names(data), links.self],
      [["articles/2"], `${ROOT}articles?filter%5Btitle%5D%5Bcontains%5D=%C3%AB%27s+`],
    );
  }
});

test("include is a 400 where it is not supported", async (t) => {
  const { call } = await serveSite(t);
  const refusal = { status: 400, errors: [{ source: { parameter: "include" } }] };
  t.like(await call("GET /?include=author"), refusal);
  t.like(
    await call("POST /operations?include=friend", operations({ op: "remove", href: "/people/ada" }), ATOMIC),
    refusal,
  );
});

test("a relationship in a write needs its data", async (t) => {
  const { call } = await serveSite(t);
  const relationships = { friend: { meta: {} } };
  for (const [line, body] of [
    ["POST /people", { data: id("people", "x", { relationships }) }],
    ["PATCH /people/ada", { data: id("people", "ada", { relationships }) }],
    ["PATCH /people/ada/relationships/friend", { meta: {} }],
    ["POST /articles/1/relationships/images", { meta: {} }],
  ]) {
    t.like(await call(line, body), { status: 400, errors: [{ code: "invalid-document" }] }, line);
  }
});

test("a PATCH of a to-many replaces every member, or none if one is missing", async (t) => {
  const { call } = await serveSite(t);
  const url = "/articles/1/relationships/comments";
  for (const [given, status, held] of [
    [["6", "9"], 404, ["5", "6"]],
    [["6"], 204, ["6"]],
    [[], 204, []],
  ]) {
    const linkage = (ids) => ids.map((each) => id("comments", each));
    t.is((await call(`PATCH ${url}`, { data: linkage(given) })).status, status);
    t.deepEqual((await call(`GET ${url}`)).data, linkage(held));
  }
});

test("a to-many that may not be replaced refuses the whole update with a 403", async (t) => {
  const metatypes = things({ name: { type: "string" }, parts: { to: "things", many: true, readOnly: true } });
  const data = "<things/1> a :things; :parts <things/1>.";
  const { call, dump } = await serveSite(t, { metatypes, data });
  const members = { attributes: { name: "New" }, relationships: { parts: { data: [] } } };
  t.is((await call("PATCH /things/1", { data: id("things", "1", members) })).status, 403);
  t.is((await call("DELETE /things/1/relationships/parts", { data: [id("things", "1")] })).status, 403);
  sameGraph(t, await dump(), data);
});

test("a 204 has no body", async (t) => {
  const { call } = await serveSite(t);
  const empty = { status: 204, text: "", headers: { "content-type": undefined } };
  t.like(await call("PATCH /people/ada/relationships/friend", { data: null }), empty);
  t.like(await call("DELETE /people/ada"), empty);
});

test("a pointer leads to a value of the request's document", async (t) => {
  const { call } = await serveSite(t);
  for (const [line, body, headers] of [
    ["PATCH /people/ada", { data: { type: "people" } }],
    ["POST /people", { data: { attributes: { "a/~b": 1, name: 1 } } }],
    ["POST /articles", { data: { relationships: { author: { data: { id: "x" } }, images: { data: [{}] } } } }],
    ["POST /operations", operations({ ref: id("people", "ada") }), ATOMIC],
    ["POST /operations", operations({ op: "update", href: "/people/ada/relationships/friend" }), ATOMIC],
  ]) {
    for (const { source } of (await call(line, body, headers)).errors) {
      const tokens = source.pointer.split("/").slice(1);
      const value = tokens.reduce((at, token) => at?.[token.replaceAll("~1", "/").replaceAll("~0", "~")], body);
      t.not(value, undefined, source.pointer);
    }
  }
});

test("a document of operations or of results has no data, included or errors", async (t) => {
  const { call } = await serveSite(t);
  const request = operations({ op: "add", data: id("people", "x") });
  for (const member of ["data", "included", "errors", "atomic:results"]) {
    const { status, errors } = await call("POST /operations", { ...request, [member]: [] }, ATOMIC);
    t.deepEqual([status, errors.map(brief)], [400, [`invalid-document /${member}`]]);
  }
  const members = async () => Object.keys((await call("POST /operations", request, ATOMIC)).document).sort();
  t.deepEqual(await members(), ["atomic:results", "jsonapi"]);
  // The id is taken now.
  t.deepEqual(await members(), ["errors", "jsonapi"]);
});

test("a ref needs a type, and an id or a lid", async (t) => {
  const { call } = await serveSite(t);
  for (const [ref, code] of [
    [{ id: "ada" }, "type-required"],
    [{ type: "people" }, "id-required"],
    [{ type: "people", relationship: "friend" }, "id-required"],
  ]) {
    const { status, errors } = await operate(call, { op: "remove", ref });
    t.deepEqual([status, errors.map(brief)], [400, [`${code} /atomic:operations/0/ref`]]);
  }
});

test("operations on relationships add, remove, replace and clear, each with an empty result", async (t) => {
  const { call } = await serveSite(t);
  const on = (op, article, relationship, data) => ({ op, ref: id("articles", article, { relationship }), data });
  const answer = await operate(
    call,
    on("add", "3", "images", [id("images", "1")]),
    on("remove", "1", "images", [id("images", "2")]),
    on("update", "2", "images", [id("images", "2")]),
    on("update", "1", "author", null),
    { op: "update", href: "/people/ada", data: id("people", "ada", { attributes: { name: "A" } }) },
  );
  t.deepEqual(answer["atomic:results"], [{}, {}, {}, {}, { data: (await call("GET /people/ada")).data }]);
  t.deepEqual(
    (await call("GET /articles")).data.map(({ relationships: { images, author } }) => [
      ...names(images.data),
      ...names(author.data),
    ]),
    [["images/1"], ["images/2", "organizations/w3c"], ["images/1"]],
  );
});

test("departure: a request may leave out a type that its URL gives, and may have a number as an id", async (t) => {
  const { call } = await serveSite(t);
  t.like(await call("POST /people", { data: { id: 7 } }), { status: 201, data: id("people", "7") });
  t.like(await operate(call, { op: "add", href: "/people", data: { id: "8" } }), {
    status: 200,
    "atomic:results": [{ data: id("people", "8") }],
  });
});

test("departure: a field whose name is not legal is refused, not ignored", async (t) => {
  const { call } = await serveSite(t);
  const { status, errors } = await call("POST /people", { data: id("people", "x", { attributes: { _a: 1 } }) });
  t.deepEqual([status, errors.map(brief)], [400, ["unknown-field /data/attributes/_a"]]);
});

test("departure: a wire name that the description spells out is served as it is", async (t) => {
  const properties = {
    kind: { type: "string", name: "type" },
    odd: { type: "string", name: "_a" },
    label: { type: "string" },
    link: { to: "things", name: "label" },
  };
  const { call } = await serveSite(t, { metatypes: things(properties), data: "<things/1> a :things." });
  t.deepEqual(validate((await call("GET /things/1")).document).map(brief), [
    "invalid-document /data/relationships/label",
    "invalid-document /data/attributes/type",
    "invalid-document /data/attributes/_a",
  ]);
  const metatypes = defineMetatypes({ ...description, types: { "a/b": { class: "schema:Person", path: "ab" } } });
  const other = await serveSite(t, { metatypes, data: "<people/1> a schema:Person." });
  t.deepEqual(validate((await other.call("GET /ab")).document).map(brief), ["invalid-document /data/0/type"]);
});

test("a key that would be an illegal field name is refused in the description", (t) => {
  for (const key of ["", "_a", "a-", "a.b", "a+b", "@a", "type", "id"]) {
    t.deepEqual(
      faultsOf(t, () => things({ [key]: { type: "string" } })),
      [`invalid-description /types/things/properties/${key}`],
    );
  }
});

test("departure: an IRI among a resource's links keeps its characters beyond ASCII", async (t) => {
  const metatypes = things({ page: { type: "iri", in: "links" } });
  const { call } = await serveSite(t, { metatypes, data: "<things/1> a :things; :page <urn:x:é>." });
  t.is((await call("GET /things/1")).data.links.page, "urn:x:é");
});

test("departure: a write whose include cannot be served answers with the whole resource alone", async (t) => {
  const { call } = await serveSite(t, { limits: { included: 1 } });
  const data = id("articles", "1", { attributes: { words: 1 } });
  t.like(await call("PATCH /articles/1?include=comments&fields[articles]=words", { data }), {
    status: 200,
    data: { attributes: { words: 1, title: "Hello" } },
    included: undefined,
  });
});

test("an error has no pointer where the request has no document", async (t) => {
  t.like((await (await serveSite(t)).call("GET /articles/9")).errors[0], { status: "404", source: undefined });
});
