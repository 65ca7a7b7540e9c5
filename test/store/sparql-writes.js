// A write succeeds only if the engine then shows it. What an engine cannot keep is refused, and nothing changes.
import { sameGraph, turtle } from "../support/graphs.js";
import {
  change,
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

const UNUSUAL = [
  literal("POINT(1 2)", namedNode("http://www.opengis.net/ont/geosparql#wktLiteral")),
  literal("<a>b</a>", namedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral")),
  literal("own", vocab("datatype")),
  ...Object.entries({
    duration: ["P2Y6M", "P3D"],
    dayTimeDuration: ["PT1H"],
    time: ["10:00:00", "10:00:00Z"],
    gYear: ["1999"],
    gMonthDay: ["--02-03"],
    date: ["-0044-03-15", "2021-02-30", "1582-10-10"],
    dateTime: ["2021-02-30T00:00:00Z", "2020-01-01T00:00:00.123456789Z"],
    double: ["INF", "-INF", "NaN"],
    float: ["1.1", "INF"],
    integer: ["many", "123456789012345678901234567890"],
    boolean: ["maybe"],
    hexBinary: ["0A"],
    anyURI: ["http://a.example/b/../c"],
  }).flatMap(([name, texts]) => texts.map((text) => typed(text, name))),
  ...[
    "https://example.org/x/../a",
    "urn:x/./y",
    "file:x",
    "http:x",
    "nodeID://b10000",
    `urn:x:${"y".repeat(3000)}`,
  ].map((iri) => namedNode(iri)),
];

/** `refused` are the texts of the unusual values that this engine cannot keep. */
export function sparqlWrites(test, name, open, refused) {
  const it = (title, run) => test(`${name}: ${title}`, (t) => run(t, (data, options) => watch(t, open, data, options)));
  const read = (store) => store.read([node("a")], []);

  it("an ordinary write is one update and one query, whose answer does not grow with the data", async (t, fill) => {
    const others = range(300)
      .map((n) => `<a> :to <n${n}>; :name "n${n}"; :n ${n + 10}.`)
      .join("");
    const { store, log } = await fill(`<a> :name "old"; :n 1; :to <b>. ${others}`);
    await store.write(
      change(
        '<a> :name "old"; :n 1; :to <b>.',
        '<a> :name "é"@en; :n 2; :to <c>; :ok true; :d 1.5, 2.5e0; :at "2020-01-01T10:00:00.120+00:00"^^xsd:dateTime.',
      ),
    );
    t.deepEqual(
      log.map((request) => Object.keys(request)[0]),
      ["update", "query"],
    );
    t.true(JSON.parse(log[1].answer).results.bindings.length < 12);
  });

  it("an unusual value is kept and can be removed again, or is refused with nothing changed", async (t, fill) => {
    const { store, dump } = await fill('<a> :name "A".');
    const refusals = [];
    for (const value of UNUSUAL) {
      const error = await store
        .write({ remove: [], add: [quad(node("a"), vocab("v"), value)] })
        .catch((thrown) => thrown);
      const shown = (await read(store)).filter(({ predicate }) => predicate.equals(vocab("v")));
      if (error) {
        t.is(error.errors[0].code, "not-storable", `${value.id}: ${error.message} ${error.cause?.message}`);
        t.true(error.message.includes(value.value.slice(0, 20)));
        refusals.push(value.value.slice(0, 40));
      } else {
        t.deepEqual(
          shown.map(({ object }) => object.id),
          [value.id],
        );
        await store.write({ remove: shown, add: [] });
      }
      sameGraph(t, await dump(), '<a> :name "A".', value.id);
    }
    t.deepEqual(refusals, refused);
  });

  it("equal numbers and booleans in one change each keep their kind", async (t, fill) => {
    const { store } = await fill("<a> :old false; :older 1.");
    const add = '<a> :i "0"^^xsd:int; :no false; :n 1; :yes true; :d 1.0; :f 1.0e0; :list (0 false true 1).';
    await store.write(change("<a> :old false; :older 1.", add));
    const shown = await store.read([node("a")], [edge("list", { list: true })]);
    const kinds = shown
      .filter(({ object }) => object.datatype)
      .map(
        ({ predicate, object }) =>
          `${predicate.value.split("#")[1]} ${object.datatype.value.split("#")[1].replace(/^int$/, "integer")}`,
      );
    t.is(
      kinds.sort().join(", "),
      "d decimal, f double, first boolean, first boolean, first integer, first integer, i integer, n integer, no boolean, yes boolean",
    );
  });

  it("a value is replaced by another spelling of itself, and a tag is removed in any case", async (t, fill) => {
    const { store, endpoint, graph } = await fill("<a> :d 1.10; :i 5.");
    const triple = `<${node("a").value}> <${vocab("t").value}> "x"@en-GB, "y"@DE`;
    const update = `INSERT DATA { ${graph ? `GRAPH <${graph}> { ${triple} }` : triple} }`;
    await (await fetch(endpoint, { method: "POST", body: new URLSearchParams({ update }) })).text();
    await store.write({ remove: await read(store), add: turtle('<a> :d 1.1; :i "5"^^xsd:int.') });
    t.deepEqual((await read(store)).map(({ object }) => object.value).sort(), ["1.1", "5"]);
  });

  it("long texts are changed, filtered, sorted and removed", async (t, fill) => {
    const long = (start) => start + "é世 text ".repeat(1500);
    const { store, dump } = await fill(
      `<a> a :T; :s "${long("m")}". <b> a :T; :s "${long("k")}"@en; :list ("${long("l")}"). <c> a :T; :s "short".`,
    );
    await store.write(change(`<a> :s "${long("m")}".`, `<a> :s "${long("z")}".`));
    const operand = { path: [[edge("s")]], kind: "text" };
    const found = async (more) =>
      (await store.select(selection(more), [])).nodes.map(({ value }) => value.at(-1)).join("");
    t.is(await found({ order: [{ ...operand, descending: false }] }), "bca");
    t.is(
      await found({
        order: [
          { ...operand, descending: true, languages: ["en", ""] },
          { ...operand, descending: true },
        ],
      }),
      "acb",
    );
    for (const [operator, text] of [
      ["in", long("z")],
      ["gt", long("t")],
      ["contains", long("z")],
      ["startsWith", "zé"],
    ]) {
      const condition = { ...operand, operator, values: [literal(text)] };
      t.is(await found({ where: [{ ...condition, negated: false }] }), "a", operator);
      t.is(await found({ where: [{ ...condition, negated: true }] }), "bc", operator);
    }
    await store.write({ remove: await store.read(["a", "b", "c"].map(node), [edge("list", { list: true })]), add: [] });
    t.deepEqual(await dump(), []);
  });

  it("thousands of literals are cleared without comparing each with each", async (t, fill) => {
    const kinds = [(n) => `"t${n}"`, (n) => `"é${n}"`, (n) => `"t${n}"@en-GB`, String, (n) => (n / 7).toExponential()];
    for (const kind of kinds) {
      const { store, dump, log } = await fill(`<a> :v ${range(2001).map(kind)}.`);
      const [kept, ...remove] = await read(store);
      await store.write({ remove, add: [] });
      t.deepEqual([await read(store), (await dump()).length], [[kept], 1]);
      t.notRegex(log.find(({ update }) => update).update, /= \?text/);
    }
  });

  it("a blank node that nothing links to is written", async (t, fill) => {
    const { store, dump } = await fill("");
    await store.write(change("", '[] a :T; :name "x".'));
    sameGraph(t, await dump(), '[] a :T; :name "x".');
  });
}
