// `fromDocument` on each public response that has `included`, beside the peers that need no description.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { defineMetatypes, fromDocument } from "metatype-jsonapi";
import { inferFromDocuments } from "metatype-jsonapi/describe";
import { atLeast, figure, race, table, times } from "./measure.js";
import { peersThat, readers } from "./peers.js";

const FOLDER = `${process.env.SHARED_DATA ?? "../shared/data"}/responses`;
const schemaless = peersThat("schemaless");

/** A peer takes part only if it reads the document, and gives the primary resources in order. */
async function isAble({ run, prepare }, document) {
  const idsOf = (data) => JSON.stringify([data].flat().map(({ id }) => String(id)));
  try {
    return idsOf(await run(prepare())) === idsOf(document.data);
  } catch {
    return false;
  }
}

const rows = [];
for (const file of existsSync(FOLDER) ? readdirSync(FOLDER) : []) {
  const text = readFileSync(`${FOLDER}/${file}`, "utf8");
  const document = JSON.parse(text);
  if (!document.included) continue;
  const metatypes = defineMetatypes(inferFromDocuments([text]));
  const { ours: reading, ...peers } = readers(text, (input) => fromDocument(metatypes, input), schemaless);
  const { warnings } = reading.run();
  if (warnings.length > 0) throw new Error(`Part of ${file} is skipped: ${warnings[0].detail}`);
  const contenders = { ours: reading };
  for (const [name, peer] of Object.entries(peers)) if (await isAble(peer, document)) contenders[name] = peer;
  const { ours, ...others } = await race(contenders);
  rows.push({
    Response: file.replace(".json", ""),
    Resources: [document.data, document.included].flat().length,
    "Ours, ms": figure(ours),
    ...Object.fromEntries(schemaless.map(([name]) => [name, times(others[name] / ours)])),
    Target: `3×: ${atLeast(Math.min(...Object.values(others)) / ours, 3)}`,
  });
}
if (rows.length > 0) table("Public responses", rows);
else console.log("\nThe public responses are not measured: SHARED_DATA names no folder.");
