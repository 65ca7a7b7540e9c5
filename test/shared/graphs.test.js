// Law 3 on other people's graphs. `GRAPHS` names a folder of Turtle, N-Triples or N-Quads files, at any depth.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import test from "ava";
import { validate } from "metatype-jsonapi";
import { parseRdf } from "metatype-jsonapi/rdf";
import { DataFactory, Parser } from "n3";
import { folder, run } from "../support/command.js";
import { sameGraph } from "../support/graphs.js";
import { throughJsonApi } from "../support/round-trips.js";

const { GRAPHS } = process.env;
const base = "https://example.org/file";
const found = GRAPHS !== undefined && existsSync(GRAPHS);
const names = found ? readdirSync(GRAPHS, { recursive: true }).filter((name) => /\.(?:ttl|nt|nq)$/.test(name)) : [];

if (names.length === 0) test.skip("graphs go through JSON:API and back: GRAPHS names no folder that has any", () => {});

/** Graph names are not carried. */
const asTriples = (quads) =>
  quads.map(({ subject, predicate, object }) => DataFactory.quad(subject, predicate, object));

for (const name of names.sort()) {
  const path = resolve(join(GRAPHS, name));
  const expected = () => asTriples(new Parser({ baseIRI: base }).parse(readFileSync(path, "utf8")));

  test.serial(`${name} goes through valid JSON:API and back as the same graph`, async (t) => {
    const parsed = await parseRdf(readFileSync(path), { base });
    const { document, quads, warnings } = throughJsonApi(asTriples(parsed.quads), parsed.prefixes);
    t.deepEqual([validate(document), warnings], [[], []]);
    sameGraph(t, quads, expected());
  });

  test.serial(`${name} makes the round trip with the command`, async (t) => {
    const cwd = folder(t, { "m.json": (await run(["infer", path, "--base", base])).stdout });
    const { stdout: input } = await run(["convert", path, "--base", base, "--to", "jsonapi"]);
    const back = await run(["convert", "-m", "m.json", "--to", "ntriples"], { cwd, input });
    t.is(back.stderr, "");
    sameGraph(t, new Parser().parse(back.stdout), expected());
  });
}
