// How long TypeScript takes to check a program whose literal description has 100 types.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createProject } from "../test/types/editor.js";
import { atMost, figure, table } from "./measure.js";

const COUNT = 100;
const range = (count) => Array.from({ length: count }, (_, n) => n);
const nameOf = (n) => `type${n % COUNT}`;

/** Each has ten attributes and four relationships, and every fifth extends the one before. */
const typeOf = (n) => ({
  ...(n % 5 === 4 && { extends: nameOf(n - 1) }),
  properties: Object.fromEntries([
    ...range(10).map((k) => [`someValue${k}`, { type: ["string", "integer", "date"][k % 3] }]),
    ...range(4).map((k) => [`someLink${k}`, { to: nameOf(n + 7 * k + 1), many: k % 2 === 1 }]),
  ]),
});
const description = {
  naming: "kebab-case",
  types: Object.fromEntries(range(COUNT).map((n) => [nameOf(n), typeOf(n)])),
};

const usesOf = (n) => `{
  const query = { include: ["some-link0.some-link1"], fields: { ${nameOf(n)}: ["some-value1"] } } as const;
  const [record] = await client.list("${nameOf(n)}", { ...query, sort: ["-some-link0.some-value0"], filter: { "some-value1": 1 } });
  console.log(record.someLink0?.someLink1?.[0].someValue0, toDocument(metatypes, record, { type: "${nameOf(n)}", ...query }));
}`;
const HEAD = `import { defineMetatypes, toDocument } from "metatype-jsonapi";
import { createClient } from "metatype-jsonapi/client";
export const metatypes = defineMetatypes(${JSON.stringify(description)});
export const client = createClient({ metatypes, baseUrl: "https://example.org/" });
`;

const project = createProject();
const rows = [1, 10, COUNT].map((used) => {
  writeFileSync(join(project.folder, "user.ts"), HEAD + range(used).map(usesOf).join("\n"));
  const flags = "--noEmit --declaration --strict --skipLibCheck --target es2023 --module nodenext user.ts".split(" ");
  const start = performance.now();
  execFileSync(process.execPath, [resolve("node_modules/typescript/bin/tsc"), ...flags], {
    cwd: project.folder,
    stdio: "inherit",
  });
  const seconds = (performance.now() - start) / 1000;
  return { "Types that are queried and written": used, Seconds: figure(seconds), Target: `5 s: ${atMost(seconds, 5)}` };
});
project.remove();
table("Checking a description of 100 types", rows);
