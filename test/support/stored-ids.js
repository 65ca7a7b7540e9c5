// A description whose ids stand on a predicate, with a graph whose IRIs have nothing to do with them.
import { EX } from "./blog.js";

const V = `${EX}vocab#`;
const uri = { type: "iri", predicate: "@id" };

export const library = {
  base: EX,
  vocab: V,
  types: {
    books: {
      idPredicate: `${V}uuid`,
      properties: {
        uri,
        title: { type: "string" },
        author: { to: "people" },
        about: { to: ["people", "tags"], many: true },
      },
    },
    people: {
      idPredicate: `${V}uuid`,
      properties: {
        uri,
        name: { type: "string" },
        books: { to: "books", many: true, inverse: true, predicate: `${V}author` },
      },
    },
    poets: { extends: "people", writesSuperclasses: true },
    tags: {},
  },
};

/** The first book's IRI ends in the second one's id. The last book and the last person have no id. */
export const SHELF = `
  <books/b2> a :books; :uuid "b1"; :title "One"; :author <urn:p:ada>; :about <urn:p:ada>, <tags/t>, <urn:p:nobody>.
  <urn:b:two> a :books; :uuid "b2"; :title "Two"; :author <urn:p:nobody>.
  <books/b3> a :books; :title "No id"; :author <urn:p:ada>.
  <urn:p:ada> a :people, :poets; :uuid "p 1/é"; :name "Ada".
  <urn:p:nobody> a :people; :name "Nobody".
  <tags/t> a :tags.`;
