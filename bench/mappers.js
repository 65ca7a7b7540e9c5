// `toDocument` and `fromDocument` beside the peers and the floor, from objects to objects.
import { deepStrictEqual } from "node:assert";
import { fromDocument, toDocument } from "metatype-jsonapi";
import { substance } from "../test/support/substance.js";
import { atLeast, figure, race, table, times } from "./measure.js";
import { peersThat, readers } from "./peers.js";
import { articles, byHand, documentText, ID_KINDS, metatypes, ourArticles } from "./shape.js";

const SIZES = process.env.SIZES?.split(",").map(Number) ?? [1, 100, 1000, 10_000];
const OPTIONS = { type: "articles", include: ["author", "comments"] };

/** kitsu-core wraps each relationship in `data`. Ids are left out, since ours are IRIs. */
const gist = (records) =>
  records.map(({ title, body, views, draft, created, author, comments }) => [
    title,
    body,
    views,
    draft,
    created,
    (author.data ?? author).email,
    (comments.data ?? comments).map(({ text, likes }) => [text, likes]),
  ]);

function writers(count, idOf) {
  const [plain, ours] = [articles(count, idOf), ourArticles(count, idOf)];
  const entries = peersThat("write").map(([name, { write, adapt = (same) => same }]) => [
    name,
    { run: write.bind(null, adapt(plain)) },
  ]);
  return {
    ours: { run: () => toDocument(metatypes, ours, OPTIONS) },
    floor: { run: () => byHand.write(plain) },
    ...Object.fromEntries(entries),
  };
}

const jobs = {
  toDocument: { contenders: writers, view: (document) => substance(JSON.parse(JSON.stringify(document))) },
  fromDocument: {
    contenders(count, idOf) {
      const text = documentText(count, idOf);
      const document = JSON.parse(text);
      return {
        ...readers(text, (input) => fromDocument(metatypes, input).data),
        floor: { run: () => byHand.read(document) },
      };
    },
    view: gist,
  },
};

const TARGETS = { 1: 1.5, 100: 3, 1000: 3, 10000: 3 };

function row(label, measured, names, target) {
  const { ours, floor, ...others } = measured;
  const lead = Math.min(...Object.values(others)) / ours;
  return {
    ...label,
    "Ours, ms": figure(ours),
    ...(floor && { Floor: times(floor / ours) }),
    ...Object.fromEntries(names.map((name) => [name, times(others[name] / ours)])),
    Target: target ? `${target}×: ${atLeast(lead, target)}` : "none",
  };
}

const namesOf = (can) => peersThat(can).map(([name]) => name);

for (const [job, { contenders, view }] of Object.entries(jobs)) {
  const rows = [];
  const names = namesOf(job === "toDocument" ? "write" : "read");
  for (const [ids, idOf] of Object.entries(ID_KINDS)) {
    const sample = contenders(12, idOf);
    const expected = view(sample.floor.run());
    for (const [name, { run, prepare }] of Object.entries(sample))
      deepStrictEqual(view(await run(prepare?.())), expected, `${name} gives another result`);
    let last = {};
    for (const size of SIZES) {
      // A peer that would take seconds at ten times the last size is not even tried.
      const entered = Object.entries(contenders(size, idOf)).filter(([name]) => size <= 1000 || last[name] < 60);
      last = await race(Object.fromEntries(entered));
      rows.push(row({ Articles: size.toLocaleString("en"), Ids: ids }, last, names, TARGETS[size]));
    }
  }
  table(job, rows);
}

const text = documentText(100);
const fromText = await race({
  ours: { run: () => fromDocument(metatypes, text) },
  ...Object.fromEntries(peersThat("read").map(([name, { read }]) => [name, { run: () => read(JSON.parse(text)) }])),
});
table("fromDocument, from text", [row({ Articles: 100 }, fromText, namesOf("read"), 1.3)]);
