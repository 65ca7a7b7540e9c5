import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import test from "ava";
import { validate } from "metatype-jsonapi";
import { parseRdf } from "metatype-jsonapi/rdf";
import { sameGraph } from "../support/graphs.js";

/** Runs an example to its end. It rejects unless the exit code is 0. */
async function outputOf(name) {
  const path = fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));
  return (await promisify(execFile)(process.execPath, [path])).stdout;
}

/** What stands under each `# ` heading. */
const sectionsOf = (output) =>
  output
    .split(/^# /m)
    .slice(1)
    .map((section) => section.trim().split("\n").filter(Boolean));

test("the server example creates, filters, answers in Turtle and refuses a wrong value", async (t) => {
  const [created, found, turtle, refused] = sectionsOf(await outputOf("server.js"));
  t.regex(created.join("\n"), /^POST \/moons \(201\)\nIt is at http:\/\/127\.0\.0\.1:\d+\/moons\/deimos$/);
  t.deepEqual(found.slice(1), [
    "moons deimos { name: 'Deimos', found: 1877 }",
    "moons phobos { name: 'Phobos', found: 1877 }",
  ]);
  sameGraph(
    t,
    (await parseRdf(turtle.slice(1).join("\n"))).quads,
    '<moons/deimos> a :Moon; :name "Deimos"; :found 1877; :orbits <planets/mars>.',
  );
  t.regex(refused.join("\n"), /^PATCH \/moons\/io \(422\)\n\/data\/attributes\/found: /);
});

test("the client example fills a store, and then changes only what the service has changed", async (t) => {
  const [first, second, third, ...turtle] = (await outputOf("client.js")).split("\n");
  t.deepEqual(
    [first, second, third].map((line) => line.match(/\d+/g).join()),
    ["2,8,0", "2,0,0", "2,1,1"],
  );
  sameGraph(
    t,
    (await parseRdf(turtle.join("\n"))).quads,
    `<books/1> a schema:Book; schema:name "Emma"; schema:author <people/austen>.
     <books/2> a schema:Book; schema:name "Pride and Prejudice"; schema:author <people/austen>.
     <people/austen> a schema:Person; schema:name "Jane Austen".`,
  );
});

test("the normalize example admits what it can mend, and refuses to guess", async (t) => {
  const [relaxed, ambiguous, conflicting] = sectionsOf(await outputOf("normalize.js")).map((lines) => lines.at(-1));
  const document = JSON.parse(relaxed.replace("admitted ", ""));
  t.like(document.data, { type: "plants", id: "7", relationships: { bed: { data: { type: "beds", id: "2" } } } });
  t.deepEqual(validate(document), []);
  t.regex(ambiguous, /^refused with 400 at \/data\/relationships\/keeper\/data: .*"people" or "clubs"/);
  t.regex(conflicting, /^refused with 409 at \/data\/type: /);
});
