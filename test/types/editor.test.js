// What a user's editor shows, and what a user's declaration files can name.
import test from "ava";
import { defineMetatypes, toDocument } from "metatype-jsonapi";
import { ENTRY_POINTS } from "../package/entry-points.js";
import { createEditor, createProject } from "./editor.js";

const project = createProject();
const edit = createEditor(project.folder);
test.after.always(project.remove);

const BLOG = `
import { defineMetatypes, fromDocument, toDocument } from "metatype-jsonapi";
import { createClient } from "metatype-jsonapi/client";
const blog = defineMetatypes({ types: {
  articles: { properties: { title: { type: "string" }, author: { to: "people" }, comments: { to: "comments", many: true } } },
  comments: { properties: { body: { type: "string" }, writer: { to: "people" } } },
  people: { properties: { name: { type: "string" } } },
} });
const client = createClient({ metatypes: blog, baseUrl: "https://example.org/" });
`;

const offers = [
  ['toDocument(blog, [], { type: "articles", include: ["‸"] })', ["author", "comments"], "title"],
  ['toDocument(blog, {}, { type: "articles", include: ["author", "comments.‸"] })', ["comments.writer"], "writer"],
  ['toDocument(blog, [], { fields: { people: ["‸"] } })', ["name"], "title"],
  ["toDocument(blog, [], { fields: { ‸ } })", ["articles", "comments", "people"], "title"],
  ['client.get("articles", 1, { include: ["comments.w‸"] })', ["comments.writer"], "name"],
  ['client.list("articles", { sort: ["‸"] })', ["title", "-title", "lower(title)"], "name"],
  ['client.list("articles", { sort: ["-author.‸"] })', ["-author.name"], "-author.body"],
  ['client.list("articles", { filter: { ‸ } })', ["title", "author", "or"], "name"],
  ['client.list("articles", { filter: { or: [{ ‸ }] } })', ["title"], "name"],
  ['client.getRelated("articles", 1, "‸")', ["author", "comments"], "title"],
];

for (const [code, names, other] of offers) {
  test(`the editor offers ${names.join(", ")} in ${code}`, (t) => {
    const offered = edit(BLOG + code).completions();
    t.deepEqual(
      [...names, other].filter((name) => offered.includes(name)),
      names,
    );
  });
}

const hovers = [
  ["const b‸log2 = blog;", /^const blog2: Metatypes<TypedShapes<\{/],
  ['const a‸rticle = await client.get("articles", 1);', /^const article: TypedRecord<"articles", \{/],
  [
    'const a‸ll = await client.getRelated("articles", 1, "comments");',
    /^const all: TypedRecord<"comments", \{.*\}>\[\]$/s,
  ],
];

for (const [code, start] of hovers) {
  test(`the hover in ${code} starts with a name, and shows the description once`, (t) => {
    const shown = edit(BLOG + code).hover();
    t.regex(shown, start);
    t.is(shown.split("readonly types").length, 2);
  });
}

for (const { specifier } of ENTRY_POINTS) {
  test(`what each function of ${specifier} gives, and its members, can stand in a declaration file`, async (t) => {
    const functions = Object.entries(await import(specifier)).filter(([, value]) => !String(value).startsWith("class"));
    const uses = functions.map(([name]) => `export const ${name} = partsOf(library.${name});`);
    const source = `import * as library from "${specifier}";
      type Inside<T> = T extends readonly (infer Item)[] ? Item : T extends (...taken: never[]) => infer Given ? Awaited<Given> : T extends object ? T[keyof T] : never;
      declare function partsOf<T>(run: T): [Inside<T>, Inside<Inside<T>>, Inside<Inside<Inside<T>>>, Inside<Inside<Inside<Inside<T>>>>];
      ${uses.join("\n")}`;
    t.deepEqual(edit(source).errors(), []);
  });
}

test("the compiler spells a key as the mapper does, in each convention", (t) => {
  const keys = "a firstName imageURLSize URLs HTMLParser x2Go first_name First-Name größeÄnderung aB aBc ABc a1".split(
    " ",
  );
  const checks = ["kebab-case", "snake_case", "camelCase"].flatMap((naming) =>
    keys.map((key) => {
      const description = { naming, types: { t: { properties: { [key]: { type: "string" } } } } };
      const [name] = Object.keys(
        toDocument(defineMetatypes(description), { id: 1, type: "t", [key]: "" }).data.attributes,
      );
      return `toDocument(defineMetatypes(${JSON.stringify(description)}), [], { fields: { t: [${JSON.stringify(name)}] } });`;
    }),
  );
  t.deepEqual(
    edit(`import { defineMetatypes, toDocument } from "metatype-jsonapi";\n${checks.join("\n")}`).errors(),
    [],
  );
});
