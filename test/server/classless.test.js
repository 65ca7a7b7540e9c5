// Nodes with no class, or with several, whose type depends on how they are met.
import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { parseRdf } from "metatype-jsonapi/rdf";
import { EX } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";
import { id, serveSite } from "../support/site.js";

const office = (people, staff) =>
  defineMetatypes({
    base: EX,
    vocab: `${EX}vocab#`,
    types: {
      people: { properties: people },
      staff: { extends: "people", base: `${EX}people/`, properties: staff },
      desks: {},
    },
  });

test("what a read shows of a node that is linked as a type and as its subtype can be sent back", async (t) => {
  const team = { to: "people", many: true, inverse: true, predicate: `${EX}vocab#boss` };
  const data = "<people/1> a :people; :boss <people/2>. <people/2> :boss <people/2>.";
  const { call, dump } = await serveSite(t, { metatypes: office({ boss: { to: "staff" } }, { team }), data });
  const { type, relationships } = (await call("GET /staff/2")).data;
  t.is((await call("PATCH /staff/2", { data: id(type, "2", { relationships }) })).status, 200);
  sameGraph(t, await dump(), data);
});

test("linkage names a type that its relationship takes", async (t) => {
  const metatypes = office({ friend: { to: "people" }, boss: { to: "staff" } });
  const data = "<people/1> a :people; :friend <people/2>. <people/2> :boss <people/2>.";
  const { call } = await serveSite(t, { metatypes, data });
  const { included } = await call("GET /people/1?include=friend");
  t.deepEqual(included[0].relationships.boss.data, id("staff", "2"));
});

test("one update can move the only link to a node from one field to another", async (t) => {
  const metatypes = office({ friend: { to: "people" }, rival: { to: "people" } });
  const { call, dump } = await serveSite(t, { metatypes, data: "<people/1> a :people; :friend <people/2>." });
  const relationships = { friend: { data: null }, rival: { data: id("people", "2") } };
  t.is((await call("PATCH /people/1", { data: id("people", "1", { relationships }) })).status, 200);
  sameGraph(t, await dump(), "<people/1> a :people; :rival <people/2>.");
});

test("a delete leaves a triple that only its holder's supertype would read as a link", async (t) => {
  const metatypes = office({ near: { to: "people" } }, { near: { to: "desks" } });
  const holder = "<people/2> a :people, :staff; :near <people/1>.";
  const { call, dump } = await serveSite(t, { metatypes, data: `<people/1> a :people. ${holder}` });
  t.is((await call("DELETE /people/1")).status, 204);
  sameGraph(t, await dump(), holder);
});

test("an RDF answer reads a reshaped resource by the type that it is shown as", async (t) => {
  const types = { people: { outgoing: { after: (resource) => resource } } };
  const { description } = office(
    { friend: { to: "people" }, boss: { to: "staff" }, near: { to: "desks" } },
    { near: { to: "staff" } },
  );
  const data = "<people/1> a :people; :friend <people/2>. <people/2> :boss <people/2>; :near <desks/1>.";
  const { call } = await serveSite(t, { metatypes: defineMetatypes(description, { types }), data });
  const { text } = await call("GET /people/1?include=friend", undefined, { accept: "text/turtle" });
  sameGraph(t, (await parseRdf(text)).quads, `${data} <people/2> a :people.`);
});
