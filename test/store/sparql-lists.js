// Changes to lists, whose cells SPARQL can only find by patterns.
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { runs } from "../support/arbitraries.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { scaled } from "../support/scale.js";
import { editOf, failsWith, literal, node, range, readLists, triplesOf, typed, watch } from "./sparql-support.js";

const cell = (label, item, next) => `${label} rdf:first ${item}; rdf:rest ${next} . `;

export function sparqlLists(test, name, open) {
  const it = (title, run) => test(`${name}: ${title}`, (t) => run(t, (data, options) => watch(t, open, data, options)));

  it("a change with no lists replaces a list whole", async (t, fill) => {
    const { store, dump } = await fill("<a> :list (1 2 3). <b> :list (1 2 3).");
    const [list] = await readLists(store, "a");
    await store.write({ remove: list.triples, add: turtle("<a> :list (3 4).") });
    sameGraph(t, await dump(), "<a> :list (3 4). <b> :list (1 2 3).");
  });

  it("one owner lets go of a shared list, or both do", async (t, fill) => {
    const kept = `<b> :list _:1. ${cell("_:1", 1, "(2 3)")}`;
    const one = await fill(`<a> :list _:1. ${kept}`);
    const [list] = await readLists(one.store, "a");
    await one.store.write({ remove: [list.entry], add: turtle("<a> :list (1 2)."), lists: list.triples });
    sameGraph(t, await one.dump(), `<a> :list (1 2). ${kept}`);

    const both = await fill(`<a> :list _:1. ${kept}`);
    const [a, b] = await readLists(both.store, "a", "b");
    await both.store.write({ remove: [...a.triples, b.entry], add: [], lists: [...a.triples, b.entry] });
    t.deepEqual(await both.dump(), []);
  });

  for (const [title, items, withLists] of [
    ["one cell", [7], true],
    ["three cells, with no lists given", [7, 7, 7], false],
    ["sixty cells", range(60), true],
  ]) {
    it(`a shared tail stays when the start of a list goes: ${title}`, async (t, fill) => {
      const kept = `<b> :list _:b. ${cell("_:b", 7, "_:tail")} ${cell("_:tail", 7, "(8 9)")}`;
      const own = items.map((item, n) => cell(`_:a${n}`, item, n + 1 < items.length ? `_:a${n + 1}` : "_:tail"));
      const { store, dump } = await fill(`<a> :list _:a0. ${own.join("")} ${kept}`);
      const [{ entry, cells, triples }] = await readLists(store, "a");
      const remove = [entry, ...triplesOf(cells.slice(0, items.length))];
      await store.write({ remove, add: [], lists: withLists ? triples : undefined });
      sameGraph(t, await dump(), kept);
    });
  }

  it("the update for a small edit of a long list is small, and keeps the other cells", async (t, fill) => {
    const all = range(400);
    for (const parts of [
      [...all, literal("new")],
      [literal("new"), ...all],
      all.slice(1),
      all.slice(0, -1),
      all.toSpliced(200, 1),
      all.toSpliced(100, 50, literal("new"), node("b")),
    ]) {
      const { store, log, dump } = await fill(`<a> :list (${all.map((n) => `<i${n}>`).join(" ")}).`);
      const [list] = await readLists(store, "a");
      await store.write(editOf(list, parts));
      t.deepEqual(
        (await readLists(store, "a"))[0].items,
        parts.map((part) => list.items[part] ?? part.value),
      );
      t.is((await dump()).length, parts.length * 2 + 1);
      t.true(log.findLast(({ update }) => update).update.length < (parts.length < 399 ? 12_000 : 3000));
    }
  });

  it("any edit gives the list that was asked for, with repeated items, named cells and a list beside it", async (t, fill) => {
    const item = fc.constantFrom("1", "2", '"é"', '"é"@en', "<x>", "1.5e0", "true", '""', "<y>", '"z"');
    const list = fc.array(fc.tuple(item, fc.nat(9)), { minLength: 1, maxLength: 60, size: "max" });
    const splice = fc.tuple(
      fc.nat(),
      fc.nat(5),
      fc.array(fc.constantFrom(literal("n"), typed("1", "integer")), { maxLength: 2 }),
    );
    const property = fc.asyncProperty(
      list,
      fc.boolean(),
      fc.boolean(),
      fc.array(splice, { minLength: 1, maxLength: 4 }),
      async (cells, named, crowded, splices) => {
        const label = (n) => (n === cells.length ? "rdf:nil" : named && cells[n][1] === 0 ? `<c${n}>` : `_:c${n}`);
        const own = cells.map(([value], n) => cell(label(n), value, label(n + 1))).join("\n");
        const { store, dump } = await fill(
          `<a> :list ${label(0)}${crowded ? ', ("beside")' : ""}. ${own} <b> :list (1 2).`,
        );
        const isOwn = ({ items }) => items[0] !== "beside";
        const before = (await readLists(store, "a")).find(isOwn);
        const parts = range(cells.length);
        for (const [at, count, items] of splices) parts.splice(at % (parts.length + 1), count, ...items);
        await store.write(editOf(before, parts));
        const after = (await readLists(store, "a")).find(isOwn);
        deepStrictEqual(
          after?.items ?? [],
          parts.map((part) => before.items[part] ?? part.value),
        );
        deepStrictEqual((await dump()).length, (parts.length > 0 ? parts.length * 2 + 1 : 0) + (crowded ? 8 : 5));
      },
    );
    await t.notThrowsAsync(fc.assert(property, runs(scaled(40))));
  });

  it("a list with blank items can be appended to", async (t, fill) => {
    const { store, dump } = await fill("<a> :list ([ :n 1 ] [ :n 2 ]).");
    await store.write(editOf((await readLists(store, "a"))[0], [0, 1, node("x")]));
    sameGraph(t, await dump(), "<a> :list ([ :n 1 ] [ :n 2 ] <x>).");
  });

  it("one item goes from many lists at once", async (t, fill) => {
    for (const count of [15, 150]) {
      const owners = range(count).map((n) => `o${n}`);
      const { store, dump } = await fill(owners.map((owner) => `<${owner}> :list (<${owner}> <x> 2).`).join(""));
      const edits = (await readLists(store, ...owners)).map((list) => editOf(list, [0, 2]));
      await store.write(
        Object.fromEntries(["remove", "add", "lists"].map((key) => [key, edits.flatMap((edit) => edit[key])])),
      );
      sameGraph(t, await dump(), owners.map((owner) => `<${owner}> :list (<${owner}> 2).`).join(""));
    }
  });

  it("of several lists on one predicate, only the one that is meant goes", async (t, fill) => {
    const long = range(30).join(" ");
    const all = ["1 2", "1 2 3", "1 3", `${long} 41`, `${long} 42`];
    for (const meant of all) {
      const data = (lists) => `<a> :list [ :n 1 ], ${lists.map((items) => `(${items})`).join(", ")}.`;
      const { store, dump } = await fill(data(all));
      const list = (await readLists(store, "a")).find(({ items }) => items.join(" ") === meant);
      await store.write(editOf(list, []));
      sameGraph(t, await dump(), data(all.filter((items) => items !== meant)));
    }
  });

  it("of two equal lists on one predicate, both can go, and one alone only where blank nodes have names", async (t, fill) => {
    const data = "<a> :list (1 2), (1 2), (3).";
    const { store, dump } = await fill(data);
    const twins = (await readLists(store, "a")).filter(({ items }) => items.length === 2);
    if (name === "Virtuoso") {
      await store.write(editOf(twins.pop(), []));
      sameGraph(t, await dump(), "<a> :list (1 2), (3).");
    } else {
      await failsWith(t, store.write(editOf(twins[0], [])), "not-storable");
      sameGraph(t, await dump(), data);
    }
    await store.write({ remove: twins.flatMap(({ triples }) => triples), add: [] });
    sameGraph(t, await dump(), "<a> :list (3).");
  });

  it("an edit of a list that has changed since it was read fails, and harms nothing", async (t, fill) => {
    const { store, dump } = await fill("<a> :list (1 2 3).");
    const [list] = await readLists(store, "a");
    await store.write(editOf(list, [0, 1, 2, literal("first")]));
    await failsWith(t, store.write(editOf(list, [0, 1, 2, literal("second")])), "store-failed");
    sameGraph(t, await dump(), '<a> :list (1 2 3 "first").');
  });
}
