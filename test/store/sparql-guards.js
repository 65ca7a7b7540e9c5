// A change is made only if what it assumes still holds, and it is made whenever that does.
import { sparqlStore } from "metatype-jsonapi/store";
import { things } from "../support/blog.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { id, serveSite } from "../support/site.js";
import { change, edge, editOf, failsWith, literal, node, range, readLists, vocab, watch } from "./sparql-support.js";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const MARK = change("", "<z> :done true.");

/** Assumes all that a result has: each of its subjects has just the triples that it shows. */
const assumeWhole = (quads) =>
  [...new Map(quads.map(({ subject }) => [subject.id, subject])).values()].map((subject) => ({
    subject,
    triples: quads.filter((each) => each.subject.equals(subject)),
  }));

const metatypes = things({
  n: { type: "integer" },
  s: { type: "string" },
  tags: { type: "string", many: true },
  to: { to: "things" },
  links: { to: "things", many: true },
  parts: { to: "things", many: true, ordered: true },
});
const patch = (attributes) => ["PATCH /things/1", { data: id("things", "1", { attributes }) }];
const linkage = (method, field, ...names) => [
  `${method} /things/1/relationships/${field}`,
  { data: names.map((name) => id("things", name)) },
];
const OTHERS = "<things/2> a :things. <things/3> a :things. <things/4> a :things.";
const dataWith = (fields) => `<things/1> a :things; ${fields.replace(/<(\d)>/g, "<things/$1>")}. ${OTHERS}`;

export function sparqlGuards(test, name, open) {
  const it = (title, run) => test(`${name}: ${title}`, (t) => run(t, (data, options) => watch(t, open, data, options)));
  const read = (store) => store.read([node("a")], [edge("list", { list: true })]);

  /** Makes a change with plain SPARQL, as another program would. */
  async function insert({ endpoint, graph }, triples) {
    const update = `PREFIX : <${vocab("").value}> INSERT DATA { ${graph ? `GRAPH <${graph}> { ${triples} }` : triples} }`;
    await (await fetch(endpoint, { method: "POST", body: new URLSearchParams({ update }) })).text();
  }

  it("a change is refused whole if a pattern has gained or lost a triple", async (t, fill) => {
    const [a, b, to] = [node("a"), node("b"), vocab("to").value];
    for (const [pattern, listed, ...others] of [
      [{ subject: a, predicate: to }, "<a> :to <b>.", "", "<a> :to <c>.", "<a> :to <b>, <c>.", "<a> :to []."],
      [{ subject: a, predicate: to }, '<a> :to "x"@en.', '<a> :to "x"@de.', '<a> :to "x".', '<a> :to "X"@en.'],
      [{ subject: a, predicate: to }, "<a> :to 1.", '<a> :to "1".', "<a> :to 2."],
      [{ subject: a }, "", "<a> :to <b>."],
      [{ subject: a }, "<a> :to <b>.", "<a> :other <b>."],
      [{ predicate: to, object: b }, "<a> :to <b>.", "<c> :to <b>.", "<a> :to <b>. [] :to <b>."],
      [{ subject: a, predicate: to, object: b }, "<a> :to <b>.", "<a> :to <c>."],
      [{ subject: a, predicate: to, object: b }, "", "<a> :to <b>."],
    ]) {
      const guarded = { ...MARK, assumes: [{ ...pattern, triples: turtle(listed) }] };
      await t.notThrowsAsync((await fill(listed)).store.write(guarded), listed);
      for (const data of others) {
        const { store, dump } = await fill(data);
        await failsWith(t, store.write(guarded), "write-conflict");
        sameGraph(t, await dump(), data);
      }
    }
  });

  it("a change is refused if a list that it has read has other items, or another order", async (t, fill) => {
    const long = range(150).join(" ");
    for (const [before, ...others] of [
      ["(1 2 3)", "(1 2 3 4)", "(1 2)", "(0 1 2 3)", "(1 3 2)", "(2 3 1)", "(1 5 3)", "(1 2 3), (1 2 3)"],
      ["(1 2 1 3 1)", "(1 3 1 2 1)"],
      ["([] [])", "([] [] [])"],
      [`(${long})`, `(${long.replace("70 71", "71 70")})`],
    ]) {
      for (const after of others) {
        const { store, dump } = await fill(`<a> :list ${before}.`);
        const quads = await read(store);
        await store.write({ remove: quads, add: turtle(`<a> :list ${after}.`), assumes: assumeWhole(quads) });
        const replaced = await dump();
        await failsWith(t, store.write({ ...MARK, assumes: assumeWhole(quads) }), "write-conflict");
        sameGraph(t, await dump(), replaced);
      }
    }
  });

  it("a change that nobody races is made, whatever values it assumes", async (t, fill) => {
    const long = "é世 text ".repeat(1500);
    const values = String.raw`"", "abc", "é世😀", "a\\u0022\"\n\t", "${long}", "${long}"@en, 1.10, 007, -0.0e0, 1e300,
      0.30000000000000004e0, 1.2345678901234567e0, "1.1"^^xsd:float, true,
      "5"^^xsd:int, "2020-01-01T10:00:00.120+00:00"^^xsd:dateTime, "2020-03-01"^^xsd:date, "own"^^:datatype, <é>, [], []`;
    const lists = `(${values.replaceAll(/,\s/g, " ")}), (1 1 1), [ rdf:first 1, 2; rdf:rest (3) ], [ rdf:first 1 ], _:loop,
      [ rdf:first 1; rdf:rest <cell> ]. <cell> rdf:first 2; rdf:rest (3). _:loop rdf:first 1; rdf:rest _:loop`;
    for (const data of [`<a> :v ${values}; :list (true false true true).`, `<a> :list ${lists}.`]) {
      const opened = await fill(data);
      await opened.store.write(change("", '<a> :odd "NaN"^^xsd:double, "INF"^^xsd:double.'));
      await insert(opened, `<${node("a").value}> :t "x"@en-GB, "x"@en-gb, "y"@DE, "abc", "abc"^^<${XSD}string>`);
      await t.notThrowsAsync(opened.store.write({ ...MARK, assumes: assumeWhole(await read(opened.store)) }));
    }
  });

  it("an IRI that an engine takes for another node causes no conflict", async (t, fill) => {
    const { store } = await fill("<a> :n 1.");
    const assumes = [{ subject: node("x/../a"), triples: [] }];
    await t.notThrowsAsync(store.write({ ...MARK, assumes }));
  });

  it("thousands of assumptions are checked, down to the last", async (t, fill) => {
    const data = turtle(
      range(3000)
        .map((n) => `<n${n}> :name "é${n}".`)
        .join(""),
    );
    const assumes = data.map((each) => ({ subject: each.subject, predicate: each.predicate.value, triples: [each] }));
    const { store } = await fill(data);
    await store.write({ remove: data.slice(-1), add: [], assumes });
    await failsWith(t, store.write({ ...MARK, assumes }), "write-conflict");
  });

  it("a list of 3,000 items is appended to once from one reading of it", async (t, fill) => {
    const { store } = await fill(`<a> :list (${range(3000).join(" ")}).`);
    const [list] = await readLists(store, "a");
    const assumes = [{ subject: node("a"), triples: [list.entry] }];
    const append = (item) => store.write({ ...editOf(list, [...range(3000), literal(item)]), assumes });
    await append("first");
    await failsWith(t, append("second"), "write-conflict");
    t.deepEqual((await readLists(store, "a"))[0].items.slice(2999), ["2999", "first"]);
  });

  it("a guarded write is one update and one query, and on Virtuoso one more query", async (t, fill) => {
    const { store, log } = await fill('<a> :name "old".');
    const assumes = assumeWhole(await read(store));
    await store.write({ ...change('<a> :name "old".', '<a> :name "new".'), assumes });
    t.deepEqual(
      log.slice(1).map((request) => Object.keys(request)[0]),
      [...(name === "Virtuoso" ? ["query"] : []), "update", "query"],
    );
  });

  /** Sends a request, and lets another handler carry out its own just `before` the store's write, or after its update. */
  async function race(t, fill, data, mine, theirs, moment) {
    let rival;
    const interrupt = async (now) => {
      if (now === moment) rival ??= await other.call(...theirs);
    };
    async function intercept(request, forward) {
      const response = await forward(request);
      if (request.update?.includes(node("things/").value)) await interrupt("after");
      return response;
    }
    const { store, dump, endpoint, graph } = await fill(data, { intercept });
    const other = await serveSite(t, { metatypes, store: sparqlStore({ endpoint, graph }) });
    const write = (...parameters) => interrupt("before").then(() => store.write(...parameters));
    const { call } = await serveSite(t, { metatypes, store: { ...store, write } });
    const { status } = await call(...mine);
    t.true(status < 300 && rival.status < 300, `${mine[0]} is a ${status}, and ${theirs[0]} a ${rival.status}.`);
    return dump();
  }

  const [add, remove, replace] = ["POST", "DELETE", "PATCH"].map((method) => linkage.bind(null, method, "parts"));

  it("a write that another gets ahead of is made again on top of it", async (t, fill) => {
    for (const [start, mine, theirs, end] of [
      [":n 0", patch({ n: 1 }), patch({ n: 2 }), ":n 1"],
      [':tags "a"', patch({ tags: ["b"] }), patch({ tags: ["a", "c"] }), ':tags "b"'],
      [":n 0", add("2"), add("3"), ":n 0; :parts (<3> <2>)"],
      [":parts (<2>)", add("3"), add("4"), ":parts (<2> <4> <3>)"],
      [":parts (<2>)", add("3"), add("3"), ":parts (<2> <3>)"],
      [":parts (<2> <3> <4>)", remove("2"), remove("3"), ":parts (<4>)"],
      [":parts (<2>)", remove("2"), add("3"), ":parts (<3>)"],
      [":parts (<2> <3>)", add("4"), replace("3", "2"), ":parts (<3> <2> <4>)"],
      [":parts (<2> <3>)", replace("2", "4"), replace("1", "3"), ":parts (<2> <4>)"],
    ])
      sameGraph(t, await race(t, fill, dataWith(start), mine, theirs, "before"), dataWith(end));
  });

  it("a write that another has replaced before it is read back succeeds, and is not undone", async (t, fill) => {
    for (const [start, mine, theirs, end] of [
      [":n 0", patch({ n: 1 }), patch({ n: 2 }), ":n 2"],
      [":n 0", patch({ n: 1 }), patch({ n: 0 }), ":n 0"],
      [':n 0; :s "a"', patch({ n: 1, s: "b" }), patch({ s: null }), ":n 1"],
      [":links <2>", linkage("DELETE", "links", "2"), linkage("POST", "links", "2"), ":links <2>"],
      [":n 0", linkage("POST", "links", "2"), linkage("DELETE", "links", "2"), ":n 0"],
      [":parts (<2>)", add("3"), add("4"), ":parts (<2> <3> <4>)"],
      [":parts (<2>)", add("3"), remove("3"), ":parts (<2>)"],
      [":n 0; :parts (<2>)", remove("2"), add("2"), ":n 0; :parts (<2>)"],
    ])
      sameGraph(t, await race(t, fill, dataWith(start), mine, theirs, "after"), dataWith(end));
  });

  it("a delete leaves the cells that another resource's list starts in", async (t, fill) => {
    const kept = "<things/2> a :things; :parts _:t. _:t rdf:first <things/3>; rdf:rest rdf:nil.";
    for (const lists of ["[ rdf:first <things/4>; rdf:rest _:t ]", "(<things/4>), _:t"]) {
      const { store, dump } = await fill(`<things/1> a :things; :parts ${lists}. ${kept}`);
      const { call } = await serveSite(t, { metatypes, store });
      t.is((await call("DELETE /things/1")).status, 204);
      sameGraph(t, await dump(), kept);
    }
  });

  it("a delete that frees a shared cell from both of its lists removes it", async (t, fill) => {
    const shared = "<things/2> :parts _:t. _:t rdf:first <things/3>; rdf:rest rdf:nil.";
    const { store, dump } = await fill(dataWith(":parts [ rdf:first <2>; rdf:rest _:t ]") + shared);
    await (await serveSite(t, { metatypes, store })).call("DELETE /things/2");
    sameGraph(t, await dump(), dataWith(":parts (<3>)").replace("<things/2> a :things.", ""));
  });

  it("a delete takes an item that has just been listed, and minds no list on another predicate", async (t, fill) => {
    const data = dataWith(":undeclared (<2>); :parts (<3>)");
    const graph = await race(t, fill, data, ["DELETE /things/2"], add("2"), "before");
    sameGraph(t, graph, data.replace("<things/2> a :things.", ""));
  });
}
