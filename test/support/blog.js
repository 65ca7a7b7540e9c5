import { defineMetatypes } from "metatype-jsonapi";

export const EX = "https://example.org/";

/** A small site that uses most of the description format. */
export const description = {
  prefixes: { schema: "https://schema.org/" },
  base: EX,
  vocab: `${EX}vocab#`,
  types: {
    articles: {
      class: "schema:Article",
      properties: {
        title: { type: "string", predicate: "schema:headline" },
        words: { type: "integer", predicate: "schema:wordCount" },
        draft: { type: "boolean" },
        published: { type: "date", predicate: "schema:datePublished" },
        keywords: { type: "string", predicate: "schema:keywords", many: true },
        author: { to: ["people", "organizations"], predicate: "schema:author" },
        reviewer: { to: "people" },
        images: { to: "images", predicate: "schema:image", many: true, ordered: true },
        comments: { to: "comments", predicate: "schema:about", many: true, inverse: true },
      },
    },
    comments: {
      class: "schema:Comment",
      properties: {
        text: { type: "string", predicate: "schema:text" },
        article: { to: "articles", predicate: "schema:about" },
        author: { to: "people", predicate: "schema:author" },
      },
    },
    people: {
      class: "schema:Person",
      properties: {
        name: { type: "string", predicate: "schema:name" },
        email: { type: "string", predicate: "schema:email" },
        friend: { to: "people", predicate: "schema:knows" },
      },
    },
    editors: { extends: "people", base: `${EX}people/`, properties: { desk: { type: "string" } } },
    organizations: { class: "schema:Organization", properties: { name: { type: "string", predicate: "schema:name" } } },
    images: { class: "schema:ImageObject", properties: { url: { type: "iri", predicate: "schema:contentUrl" } } },
  },
};

export const blog = defineMetatypes(description);

/** A reference, or with fields a record, under its type's base. */
export const record = (type, id, fields) => ({ id: blog.toIri(type, id), type, ...fields });

/** Metatypes with one type, `things`, that has these properties. */
export const things = (properties, type = {}, options = {}) =>
  defineMetatypes({ base: EX, vocab: `${EX}vocab#`, types: { things: { properties, ...type } } }, options);

/** A document with one resource of the type `things`. */
export const thing = (attributes, members) => ({ data: { type: "things", id: "1", attributes, ...members } });
