// Compiled by `types.test.js` against the built package. Each `@ts-expect-error` must meet an error.
import {
  type Description,
  defineMetatypes,
  fromDocument,
  parseQuery,
  type Query,
  type RecordOf,
  streamDocument,
  type ToDocumentOptions,
  toDocument,
  toRelationshipDocument,
  toResource,
} from "metatype-jsonapi";
import { createClient } from "metatype-jsonapi/client";
import { fromQuads } from "metatype-jsonapi/rdf";

declare function expect<Type>(value: Type): void;
declare const text: string;
declare const anyQuery: Query;

export const blog = defineMetatypes({
  naming: "kebab-case",
  types: {
    articles: {
      properties: {
        title: { type: "string" },
        wordCount: { type: "integer" },
        kind: { type: "string", name: "genre" },
        mainAuthor: { to: "people" },
        comments: { to: "comments", many: true },
      },
    },
    comments: { properties: { body: { type: "string" }, author: { to: "people" } } },
    people: { properties: { name: { type: "string" }, friends: { to: "people", many: true } } },
    editors: { extends: "people", properties: { desk: { to: "desks" } } },
    desks: { open: true },
  },
});
export const client = createClient({ metatypes: blog, baseUrl: "https://example.org/" });
export const article = fromDocument(blog, "", { type: "articles", expect: "one" }).data;
export const people = fromDocument(blog, "", { type: "people", expect: "many" }).data;
export const contents = fromDocument(blog, "");
expect<string | null | undefined>(article.title ?? people[0]?.name);

const type = "articles";
toDocument(blog, article, { type, include: ["main-author.desk", "comments.author.friends.friends.friends.friends"] });
toDocument(blog, [article], { include: ["friends"], fields: { articles: ["genre", "word-count"], desks: ["any"] } });
toDocument(blog, article, { type, include: [text], fields: { articles: [text], [text]: ["x"] } });
toDocument(blog, article, { type, include: [], fields: { articles: [] }, meta: { words: (one) => one.title ?? "" } });
toDocument(blog, article, { type, ...parseQuery(blog, "", { type }) });
toDocument(blog, article, {} as Pick<ToDocumentOptions, "include" | "fields">);
// @ts-expect-error The wire name is main-author.
toDocument(blog, article, { type, include: ["mainAuthor"] });
// @ts-expect-error A comment has no friends.
toDocument(blog, [article], { type, include: ["comments", "comments.friends"] });
// @ts-expect-error An attribute cannot be included.
streamDocument(blog, [article], { type, include: ["title"] });
// @ts-expect-error A name is a field of people.
toDocument(blog, article, { fields: { articles: ["name"], people: ["name"] } });
// @ts-expect-error There is no such type.
toResource(blog, article, { fields: { artcles: ["title"] } });
// @ts-expect-error There is no such relationship.
fromQuads(blog, [], { type, include: ["autor"] });
toRelationshipDocument(blog, article, "comments", { type, include: ["comments.author"] });
// @ts-expect-error There is no such relationship.
toRelationshipDocument(blog, article, "coments", { type });

client.list(type, { sort: ["-word-count", "lower(main-author.name)", "-lower(title)", "id", text] });
client.list(type, { sort: ["-word-count", "-lower(main-author.name)"], page: { size: 3 }, custom: { q: "x" } });
client.list(type, { filter: { "comments.author.name": "Ada", "word-count": { gt: 9 }, id: { in: ["1"] } } });
client.list(type, { filter: { or: [{ title: "a" }, { and: [{ "main-author.id": "1" }, { genre: "b" }] }] } });
client.list(type, { filter: { [text]: 1 } });
client.list(type, anyQuery);
client.get<"articles">(type, 1, { include: ["whatever"] });
// @ts-expect-error There is no such field.
client.list(type, { sort: ["-titel"] });
// @ts-expect-error There is no such field.
client.pages(type, { sort: ["lower(main-author.nam)"] });
// @ts-expect-error There is no such field.
client.list(type, { filter: { title: "a", titel: "a" } });
// @ts-expect-error There is no such field.
client.pull(type, { filter: { or: [{ title: "a" }, { "main-author.title": "b" }] } });
// @ts-expect-error There is no such operator.
client.list(type, { filter: { title: { like: "a" } } });
// @ts-expect-error There is no such relationship.
client.get(type, 1, { include: ["autor"] });

export const author = await client.getRelated(type, 1, "main-author", { include: ["friends"] });
export const comments = await client.getRelated(type, 1, "comments", { sort: ["body"] });
expect<RecordOf<typeof blog, "people"> | null>(author);
expect<RecordOf<typeof blog, "comments">[]>(comments);
// @ts-expect-error A to-one may be empty.
author.name;
// @ts-expect-error The query is on the targets.
client.getRelated(type, 1, "comments", { sort: ["title"] });
// @ts-expect-error With a plain string, it may be a list or not.
(await client.getRelated(type, 1, text)).length;
client.setRelated("people", 1, "desk", null);
client.addRelated(type, 1, text, [1]);
// @ts-expect-error There is no such relationship.
client.removeRelated(type, 1, "title", [1]);

const loose = defineMetatypes(JSON.parse("") as Description);
const looseClient = createClient({ metatypes: loose, baseUrl: "https://example.org/" });
toDocument(loose, {}, { include: ["a.b"], fields: { a: ["b"] } });
looseClient.getRelated("a", 1, "b", { include: ["c.d"], sort: ["-e.f"], filter: { g: 1 }, fields: { h: ["i"] } });
