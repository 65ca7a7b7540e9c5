// `toDocument` and `fromDocument` beside the peers and the floor, from objects to objects.
import { deepStrictEqual } from "node:assert";
import { existsSync, readFileSync } from "node:fs";
import { defineMetatypes, fromDocument, toDocument } from "metatype-jsonapi";
import { inferFromDocuments } from "metatype-jsonapi/describe";
import { substance } from "../test/support/substance.js";
import { figure, race, table, times, verdict } from "./measure.js";
import { peers } from "./peers.js";
import { articles, byHand, documentText, ID_KINDS, metatypes, ourArticles } from "./shape.js";

const SIZES = process.env.SIZES?.split(",").map(Number) ?? [1, 100, 1000, 10_000];
const OPTIONS = { type: "articles", include: ["author", "comments"] };
const peersThat = (can) => Object.entries(peers).filter(([, peer]) => peer[can]);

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

function readers(text, read, chosen = peersThat("read")) {
  const document = JSON.parse(text);
  const entries = chosen.map(([name, peer]) => [
    name,
    { run: peer.read, prepare: () => (peer.mutates ? JSON.parse(text) : document) },
  ]);
  return { ours: { run: () => read(document) }, ...Object.fromEntries(entries) };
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

function row(label, measured, names, target) {
  const { ours, floor, ...others } = measured;
  const lead = Math.min(...Object.values(others)) / ours;
  const ratios = Object.fromEntries(names.map((name) => [name, others[name] ? times(others[name] / ours) : "–"]));
  return {
    ...label,
    "Ours, ms": figure(ours),
    Floor: floor ? times(floor / ours) : "–",
    ...ratios,
    Target: target ? `${target}×: ${verdict(lead >= target)}` : "none",
  };
}

for (const [job, { contenders, view }] of Object.entries(jobs)) {
  const rows = [];
  const names = peersThat(job === "toDocument" ? "write" : "read").map(([name]) => name);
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
      rows.push(
        row({ Resources: size.toLocaleString("en"), Ids: ids }, last, names, size === 100 || size === 1000 ? 4 : 1),
      );
    }
  }
  const real = `${process.env.SHARED_DATA ?? "../shared/data"}/responses/mbta-route-patterns.json`;
  if (job === "fromDocument" && existsSync(real)) {
    const text = readFileSync(real, "utf8");
    const inferred = defineMetatypes(inferFromDocuments([text]));
    const entered = readers(text, (input) => fromDocument(inferred, input).data, peersThat("schemaless"));
    const trips = (patterns) =>
      patterns.map(({ name, representative_trip: trip }) => [name, (trip.data ?? trip).headsign]);
    for (const [name, { run, prepare }] of Object.entries(entered))
      deepStrictEqual(trips(await run(prepare?.())), trips(entered.ours.run()), `${name} gives another result`);
    rows.push(row({ Resources: "MBTA response", Ids: "short ids" }, await race(entered), names));
  }
  table(job, rows);
}
