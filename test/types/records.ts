// Compiled by `types.test.js` against the built package. Each `@ts-expect-error` must meet an error.
import {
  type Description,
  defineMetatypes,
  fromDocument,
  normalize,
  type RecordOf,
  type RelaxedDocument,
  toDocument,
} from "metatype-jsonapi";
import { fromQuads, toQuads } from "metatype-jsonapi/rdf";

declare function expect<Type>(value: Type): void;

const blog = defineMetatypes(
  {
    types: {
      articles: {
        properties: {
          title: { type: "string" },
          words: { type: "integer" },
          tags: { type: "string", many: true },
          label: { type: "langString" },
          published: { type: "date" },
          author: { to: ["people", "teams"] },
          reviewers: { to: "people", many: true, foreignKey: "reviewerIds" },
        },
      },
      people: { properties: { name: { type: "string" }, friend: { to: "people" } } },
      editors: { extends: "people", properties: { desk: { type: "string" } } },
      teams: { idKey: "slug" },
    },
  },
  {
    types: { articles: { outgoing: { compute: { words: (article) => article.title?.length } } } },
  },
);

const { data: article } = fromDocument(blog, "", { type: "articles", as: "create" });
expect<string | null | undefined>(article.title);
expect<number | bigint | null | undefined>(article.words);
expect<string | undefined>(article.label?.en);
expect<string | null | undefined>(article.reviewers?.[0]?.friend?.friend?.name);
expect<string[] | null | undefined>(article.reviewerIds);
if (article.author?.type === "editors") expect<string | null | undefined>(article.author.desk ?? article.author.name);
if (article.author?.type === "teams") expect<string>(article.author.slug);
// @ts-expect-error An article has no such field.
article.name;
// @ts-expect-error A response may hold a list.
fromDocument(blog, "", { type: "articles" }).data.title;
// @ts-expect-error There is no such type.
fromDocument(blog, "", { type: "robots" });

const person: RecordOf<typeof blog, "people"> = { id: "1", type: "editors", desk: "Tech" };
expect<string>(toDocument(blog, person).data.type);
expect<number>(toDocument(blog, [article, person]).data.length);
toDocument(blog, { id: 1, published: new Date(), author: 9, reviewers: ["1", person] }, { type: "articles" });
toDocument(blog, null, { type: "/articles/1/author" });
toDocument(blog, undefined, { meta: { n: 1 } });
// @ts-expect-error A title is a string.
toDocument(blog, { id: "1", title: 1 }, { type: "articles" });
// @ts-expect-error There is no such type.
toDocument(blog, { id: "1", type: "robots" });
// @ts-expect-error A team is no reviewer.
toDocument(blog, { id: "1", type: "articles", reviewers: [{ type: "teams", slug: "x" }] });
// @ts-expect-error Tags are a list.
toQuads(blog, { id: "1", type: "articles", tags: "x" });
expect<string | null | undefined>(fromQuads(blog, toQuads(blog, article), { type: "people" }).data[0]?.name);

// @ts-expect-error There is no such value type.
defineMetatypes({ types: { a: { properties: { p: { type: "text" } } } } });
// @ts-expect-error There is no such target.
defineMetatypes({ types: { a: { properties: { p: { to: "b" } } } } });
// @ts-expect-error There is no such supertype.
defineMetatypes({ types: { a: { extends: "b" } } });

const loose = defineMetatypes(JSON.parse("") as Description);
expect<unknown>(fromDocument(loose, "", { type: "anything" as string, as: "update" }).data.field);
expect<string>(fromDocument(defineMetatypes(JSON.parse("")), "", { type: "anything", as: "update" }).data.id);

const relaxed: RelaxedDocument = { data: { id: 1, attributes: [] } };
expect<RelaxedDocument>(normalize(blog, relaxed, { type: "people" }));
expect<string>(toDocument(loose, { slug: "x" }).data.type);
// @ts-expect-error The data may be a list.
toDocument(loose, fromDocument(loose, "").data).data.type;
