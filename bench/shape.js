// The one shape that is measured: articles, each with an author and three comments, all included.
import { defineMetatypes } from "metatype-jsonapi";

export const BASE = "https://example.org/";

export const metatypes = defineMetatypes({
  base: BASE,
  vocab: `${BASE}vocab#`,
  types: {
    articles: {
      properties: {
        title: { type: "string" },
        body: { type: "string" },
        views: { type: "integer" },
        draft: { type: "boolean" },
        created: { type: "dateTime" },
        author: { to: "people" },
        comments: { to: "comments", many: true },
      },
    },
    people: { properties: { name: { type: "string" }, email: { type: "string" } } },
    comments: { properties: { text: { type: "string" }, likes: { type: "integer" } } },
  },
});

/** How an id looks on the wire. */
export const ID_KINDS = {
  "short ids": (_, n) => `${n}`,
  "whole IRIs": (type, n) => `https://other.example/${type}/${n}`,
};

/** Records with the ids that a function gives. Five articles share each author. */
export function articles(count, idOf) {
  // Parsed text, as from a database driver: the strings are flat, and nothing has hashed them.
  const made = (type, n, fields) => JSON.parse(JSON.stringify({ id: idOf(type, n), type, ...fields }));
  const people = Array.from({ length: Math.ceil(count / 5) }, (_, n) =>
    made("people", n, { name: `Person ${n}`, email: `p${n}@example.org` }),
  );
  return Array.from({ length: count }, (_, n) => {
    const fields = {
      title: `Article ${n}`,
      body: "Some words about it. ".repeat(4),
      views: n * 7,
      draft: n % 2 === 0,
      created: "2020-03-01T09:30:00Z",
    };
    const comments = [0, 1, 2].map((c) => made("comments", n * 3 + c, { text: `Comment ${c} on ${n}`, likes: c }));
    return Object.assign(made("articles", n, fields), { author: people[n % people.length], comments });
  });
}

/** The same records as ours have them: with IRIs. */
export const ourArticles = (count, idOf = ID_KINDS["short ids"]) =>
  articles(count, (type, n) => metatypes.toIri(type, idOf(type, n)));

/** The floor: a mapper for this shape alone, which checks nothing and knows no IRIs. */
export const byHand = {
  write(records) {
    const included = [];
    const seen = new Set();
    const data = records.map(({ id, title, body, views, draft, created, author, comments }) => {
      if (seen.size < seen.add(author.id).size)
        included.push({ type: "people", id: author.id, attributes: { name: author.name, email: author.email } });
      for (const each of comments)
        included.push({ type: "comments", id: each.id, attributes: { text: each.text, likes: each.likes } });
      const relationships = {
        author: { data: { type: "people", id: author.id } },
        comments: { data: comments.map((each) => ({ type: "comments", id: each.id })) },
      };
      return { type: "articles", id, attributes: { title, body, views, draft, created }, relationships };
    });
    return { data, included };
  },
  read({ data, included }) {
    const [people, comments] = [new Map(), new Map()];
    for (const { type, id, attributes: a } of included) {
      if (type === "people") people.set(id, { id, type, name: a.name, email: a.email });
      else comments.set(id, { id, type, text: a.text, likes: a.likes });
    }
    return data.map(({ id, type, attributes: { title, body, views, draft, created }, relationships: r }) => ({
      id,
      type,
      title,
      body,
      views,
      draft,
      created,
      author: people.get(r.author.data.id),
      comments: r.comments.data.map((each) => comments.get(each.id)),
    }));
  },
};

/** The text of a document of so many articles. */
export const documentText = (count, idOf = ID_KINDS["short ids"]) =>
  JSON.stringify(byHand.write(articles(count, idOf)));
