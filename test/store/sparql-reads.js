// The narrow reads of the store contract, which every SPARQL engine must get right.
import { sameGraph, turtle } from "../support/graphs.js";
import {
  blankNode,
  edge,
  literal,
  namedNode,
  node,
  quad,
  range,
  selection,
  typed,
  vocab,
  watch,
} from "./sparql-support.js";

const names = ({ nodes }) => nodes.map(({ value }) => value.replace("https://example.org/", "")).join(" ");

export function sparqlReads(test, name, open) {
  const it = (title, run) => test(`${name}: ${title}`, (t) => run(t, (data, options) => watch(t, open, data, options)));

  it("a read with predicates gives those and the links' triples, and no others", async (t, fill) => {
    const { store } = await fill(
      '<a> a :T; :name "A"; :big 1, 2; :to <b>; :also <c>; :list (<c>). <b> a :U; :name "B". <c> a :V. <d> a :W; :back <a>.',
    );
    const read = (links, ...predicates) =>
      store.read([node("a")], links, { predicates: predicates.map((each) => vocab(each).value) });
    sameGraph(t, await read([], "name"), '<a> :name "A".');
    t.deepEqual(await read([]), []);
    sameGraph(t, await read([edge("to"), edge("also")]), "<a> :to <b>; :also <c>. <b> a :U. <c> a :V.");
    sameGraph(t, await read([edge("back", { inverse: true })], "name"), '<a> :name "A". <d> a :W; :back <a>.');
    sameGraph(t, await read([edge("list", { list: true })]), "<a> :list (<c>). <c> a :V.");
    sameGraph(t, await read([edge("to", { next: [] })]), '<a> :to <b>. <b> a :U; :name "B".');
  });

  it("a link with only gives those of its triples that are there, of any datatype", async (t, fill) => {
    const held = `<a> :v <x>, "é", "t"@en-GB, 5, 2.5, 1.5e0, false, "2020-01-01"^^xsd:date, "c"^^:own, "${"long ".repeat(2000)}". <x> :back <a>.`;
    const { store } = await fill(`${held} <a> :v <y>, "other", 6, []. <x> a :T. <y> :back <a>.`);
    const asked = turtle(`${held} <a> :v <z>, "e", "t"@de, 7, 3.5, true, []. <z> :back <a>.`);
    const only = (predicate) => asked.filter((each) => each.predicate.equals(vocab(predicate)));
    const links = [edge("v", { only: only("v") }), edge("back", { inverse: true, only: only("back") })];
    sameGraph(t, await store.read([node("a")], links, { predicates: [] }), held);
  });

  it("a link with only takes 20,000 triples", async (t, fill) => {
    const link = (n) => quad(node(`n${n}`), vocab("back"), node("a"));
    const { store } = await fill(range(10_000).map((n) => link(n * 2)));
    const links = [edge("back", { inverse: true, only: range(20_000).map(link) })];
    t.is((await store.read([node("a")], links, { predicates: [] })).length, 10_000);
  });

  it("references are the triples that point at a list's cells, with the same labels, and not at rdf:nil", async (t, fill) => {
    const shared =
      "<a> :list _:1. _:1 rdf:first 1; rdf:rest _:2. _:2 rdf:first 2; rdf:rest rdf:nil. <b> :other _:1. _:3 rdf:rest _:2.";
    const { store } = await fill(`${shared} <c> :list _:3, (7). _:3 rdf:first 3. <d> :list ().`);
    sameGraph(t, await store.read([node("a")], [edge("list", { list: true, references: true })]), shared);
  });

  it("a membership's exceptions nest, with classes and without", async (t, fill) => {
    const { store } = await fill(
      "<a> a :T. <b> a :T, :U. <c> a :T, :U, :V. <d> a :U. <e> :n 1. <x/f> :n 1. <o> a :O; :to <a>, <b>, <c>, <e>, <x/f>. <p> a :O; :to <b>.",
    );
    const of = (classes, more) => ({ classes: [...classes].map((each) => vocab(each).value), ...more });
    const declared = of("TUVO").classes;
    const nested = of("T", { except: [of("U", { except: [of("V")] })] });
    const loose = of("T", {
      unclassed: { declared },
      except: [of("U"), of("", { unclassed: { declared, bases: [node("x/").value] } })],
    });
    const within = { node: node("o"), edge: edge("to") };
    const where = [
      { path: [[edge("to", { to: nested })]], kind: "node", operator: "exists", values: [], negated: false },
    ];
    for (const [asked, expected] of [
      [{ members: of("T", { except: [of("U")] }) }, "a"],
      [{ members: nested }, "a c"],
      [{ members: nested, within }, "a c"],
      [{ members: loose }, "a e"],
      [{ members: loose, within }, "a e"],
      [{ members: of("O"), where }, "o"],
    ]) {
      const page = await store.select(selection(asked), []);
      t.deepEqual([names(page), page.total], [expected, expected.split(" ").length]);
    }
  });

  it("exceeds answers for all edges in one query", async (t, fill) => {
    const { store, log } = await fill(
      "<a> :two 1, 2; :three 1, 2, 3; :list (1 1 1). <b> :to <a>. <c> :to <a>. <d> :to <a>.",
    );
    const edges = [
      edge("two"),
      edge("three"),
      edge("none"),
      edge("list", { list: true }),
      edge("to", { inverse: true }),
    ];
    const asked = [...edges.map((each) => ({ node: node("a"), edge: each })), { node: blankNode(), edge: edge("two") }];
    t.deepEqual(await store.exceeds(asked, 2), [false, true, false, true, true, false]);
    t.is(log.length, 1);
    t.deepEqual(await store.exceeds(asked, 3), Array(6).fill(false));
    t.deepEqual(await store.exceeds(Array(250).fill(asked[1]), 0), Array(250).fill(true));
  });

  it("an IRI with dot segments is never taken for the IRI that it resolves to", async (t, fill) => {
    const { store } = await fill('<ada> a :T; :name "Ada"; :to <ada>.');
    const dotted = node("x/../ada");
    t.deepEqual(await store.read([dotted], [edge("to", { inverse: true })]), []);
    const only = [quad(node("ada"), vocab("to"), dotted)];
    t.deepEqual(await store.read([node("ada")], [edge("to", { only })], { predicates: [] }), []);
    t.deepEqual(await store.exceeds([{ node: dotted, edge: edge("to") }], 0), [false]);
    t.is((await store.select(selection({ within: { node: dotted, edge: edge("to") } }), [])).total, 0);
    for (const path of [[], [[edge("to")]]]) {
      const where = [{ path, kind: "node", operator: "in", values: [dotted], negated: false }];
      t.is((await store.select(selection({ where }), [])).total, 0);
    }
  });

  it("a stored IRI with dot segments shows in a page with its own values", async (t, fill) => {
    const type = namedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type");
    const own = [quad(node("x/../a"), type, vocab("T")), quad(node("x/../a"), vocab("n"), typed("2", "integer"))];
    const { store } = await fill([...own, quad(node("a"), vocab("n"), literal("other"))]);
    sameGraph(t, (await store.select(selection(), [])).quads, own);
  });

  it("results that are cut short in silence are read whole, in reads, pages and counts", async (t, fill) => {
    const data = range(12)
      .map((n) => `<n${n}> a :T; :v ${n}, "${n}".`)
      .join("");
    for (const most of [1, 7, 12]) {
      async function intercept(request, forward) {
        const response = await forward(request);
        if (!response.ok) return response;
        const answer = await response.json();
        answer.results.bindings.splice(most);
        return Response.json(answer);
      }
      const { store } = await fill(data, { intercept });
      const page = await store.select(selection(), []);
      t.deepEqual([page.nodes.length, page.quads.length], [12, 36]);
      t.is((await store.read(page.nodes, [])).length, 36);
      t.deepEqual(
        await store.exceeds(
          page.nodes.map((each) => ({ node: each, edge: edge("v") })),
          1,
        ),
        Array(12).fill(true),
      );
    }
  });

  const members = range(7)
    .map((n) => `<t${n}> a :T. <owner> :has <t${n}>.`)
    .join("");
  const ofOwner = (more) => selection({ within: { node: node("owner"), edge: edge("has") }, ...more });

  test(`${name}: a short page that starts from a node tells its total with no count`, async (t) => {
    const { store, log } = await watch(t, open, members);
    await store.select(ofOwner(), []);
    log.length = 0;
    const { nodes, total } = await store.select(ofOwner({ offset: 5, limit: 5 }), []);
    t.deepEqual([nodes.length, total, log.filter(({ query }) => query.includes("COUNT"))], [2, 7, []]);
  });

  test(`${name}: such a page has the right total when it is full, past the end, or cut short in silence`, async (t) => {
    async function intercept(request, forward) {
      const response = await forward(request);
      if (!response.ok) return response;
      const answer = await response.json();
      answer.results.bindings = answer.results.bindings.slice(0, 4);
      return Response.json(answer);
    }
    const { store } = await watch(t, open, members, { intercept });
    for (const [offset, limit, rows] of [
      [0, 3, 3],
      [9, 3, 0],
      [0, 6, 6],
      [0, 100, 7],
      [3, 100, 4],
      [5, 100, 2],
    ]) {
      const { nodes, total } = await store.select(ofOwner({ offset, limit }), []);
      t.deepEqual([nodes.length, total], [rows, 7], `offset ${offset}, limit ${limit}`);
    }
  });
}
