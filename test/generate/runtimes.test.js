// Where code is generated, and where it is not.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import test from "ava";

const PROGRAM = `
  let attempts = 0;
  globalThis.Function = new Proxy(Function, { construct: (target, parts) => (attempts++, new target(...parts)) });
  const { defineMetatypes, fromDocument, toDocument } = await import("metatype-jsonapi");
  const metatypes = defineMetatypes({ types: { people: { properties: { name: { type: "string" } } } } });
  let document = { data: { type: "people", id: "1", attributes: { name: "Ada" } } };
  for (let round = 0; round < 3; round++) document = toDocument(metatypes, fromDocument(metatypes, document).data);
  console.log(attempts, document.data.attributes.name);`;

const runtimes = [
  ["Node generates once for each type and mapper", [], "2 Ada\n"],
  [
    "where Node forbids it, the mappers try once and do without",
    ["--disallow-code-generation-from-strings"],
    "2 Ada\n",
  ],
  ["under the condition metatype-no-eval nothing is tried", ["--conditions=metatype-no-eval"], "0 Ada\n"],
  ["under the condition browser nothing is tried", ["--conditions=browser"], "0 Ada\n"],
];

for (const [title, flags, output] of runtimes) {
  test(title, async (t) => {
    const parts = [...flags, "--input-type=module", "--eval", PROGRAM];
    const { stdout } = await promisify(execFile)(process.execPath, parts, {
      env: { ...process.env, NODE_OPTIONS: "" },
    });
    t.is(stdout, output);
  });
}
