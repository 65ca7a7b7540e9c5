import { execFileSync } from "node:child_process";
import test from "ava";
import { fromDocument, isReference, resolveReferences, toDocument } from "metatype-jsonapi";
import { attribute, create, fromClasses, link, meta, relationship, resource } from "metatype-jsonapi/decorators";
import { toQuads } from "metatype-jsonapi/rdf";
import { EX } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";

const document = {
  data: {
    type: "articles",
    id: "1",
    attributes: { headline: "Hi", shout: "HI" },
    relationships: { author: { data: { type: "editors", id: "ada" } } },
    links: { self: "/a/1" },
    meta: { rev: 2 },
  },
  included: [
    {
      type: "editors",
      id: "ada",
      attributes: { name: "Ada", desk: "Tech" },
      relationships: {
        articles: {
          data: [
            { type: "articles", id: "1" },
            { type: "articles", id: "2" },
          ],
        },
      },
    },
  ],
};

async function compile(kind, ...flags) {
  const folders = ["--rootDir", "test/adapters/decorated", "--outDir", `test/adapters/decorated/dist/${kind}`];
  const options = ["--strict", "--target", "es2022", "--module", "nodenext", "--skipLibCheck", ...folders, ...flags];
  execFileSync(
    process.execPath,
    ["node_modules/typescript/bin/tsc", ...options, "test/adapters/decorated/classes.ts"],
    { stdio: "inherit" },
  );
  return { kind, ...(await import(`./decorated/dist/${kind}/classes.js`)) };
}

for (const { kind, Article, Editor, Person, metatypes } of [
  await compile("standard"),
  await compile("experimental", "--experimentalDecorators"),
]) {
  test(`${kind} decorators: a document gives instances, and they give it back`, (t) => {
    const { data } = fromDocument(metatypes, document);
    t.true(data instanceof Article && data.author instanceof Editor);
    t.like(data, { title: "Hi", shout: "HI", url: "/a/1", revision: 2, author: { login: `${EX}editors/ada` } });
    t.is(data.author.greet(), "Hello, Ada");
    t.is(data.author.articles[0], data);
    t.deepEqual(data.author.articles.map(isReference), [false, true]);
    t.deepEqual(toDocument(metatypes, data), document);
  });

  test(`${kind} decorators: a later response resolves the references that are held`, (t) => {
    const { data: held } = fromDocument(metatypes, document);
    const { data: later } = fromDocument(metatypes, { data: { ...document.data, id: "2" } });
    resolveReferences(metatypes, [held, later]);
    t.is(held.author.articles[1], later);
    t.is(later.author, held.author);
  });

  test(`${kind} decorators: a relationship and its inverse share one predicate`, (t) => {
    const ada = create(Person, { login: "ada", name: "Ada", articles: [Object.assign(new Article(), { id: "1" })] });
    t.is(ada.type, "people");
    sameGraph(
      t,
      toQuads(metatypes, ada),
      '<people/ada> a schema:Person; schema:name "Ada". <articles/1> a schema:Article; :author <people/ada>.',
    );
  });

  test(`${kind} decorators: a superclass that is a resource is the supertype, and a computed field is read-only`, (t) => {
    t.like(metatypes.description.types, {
      editors: { extends: "people" },
      people: { properties: { desk: undefined } },
      articles: { properties: { shout: { readOnly: true } } },
    });
  });
}

test("a class with no @resource, and an inverse that does not point back, are named", (t) => {
  class Loose {}
  t.throws(() => fromClasses([Loose]), { message: /Loose has no @resource/ });
  resource("loose")(Loose);
  relationship(() => Loose, { inverseOf: "back" })(Loose.prototype, "next");
  t.throws(() => fromClasses([Loose]), { message: /properties\/next\/inverseOf: Loose has no relationship "back"/ });
});

test("a misspelt name and a promise are refused in a decorator and in create", (t) => {
  const classWith = (decorator) => {
    class Note {}
    resource("notes")(Note);
    decorator(Note.prototype, "title");
    return Note;
  };
  const later = Promise.resolve({ writeOnly: true });
  t.throws(() => fromClasses([classWith(attribute("string", { writeonly: true }))]), { message: /writeonly/ });
  t.throws(() => fromClasses([classWith(relationship(async () => Object))]), { message: /"targets" gave a promise/ });
  for (const decorator of [resource, attribute, relationship, meta])
    t.throws(() => decorator("string", later), { message: /is a promise/ });
  t.throws(() => link(later), { message: /is a promise/ });

  const Note = classWith(attribute("string"));
  t.throws(() => create(Note, { titel: "Hi" }), { message: /Did you mean "title"/ });
  t.throws(() => create(Note, later), { message: /"fields" is a promise/ });
  t.throws(() => create(Note, { title: later }), { message: /"title" is a promise/ });
  t.like(create(Note, { id: "1", title: "Hi", draft: true }), { id: "1", title: "Hi", draft: true });
});
