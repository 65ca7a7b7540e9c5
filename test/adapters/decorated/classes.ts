// Compiled twice by `decorators.test.js`: with standard decorators, and with `experimentalDecorators`.
import { fromDocument } from "metatype-jsonapi";
import { attribute, create, fromClasses, id, link, meta, relationship, resource } from "metatype-jsonapi/decorators";

abstract class Stamped {
  @meta("integer", { name: "rev", predicate: null }) revision?: number;
}

@resource("articles", { class: "schema:Article" })
export class Article extends Stamped {
  declare readonly type: "articles";
  id?: string;
  @attribute("string", { name: "headline", predicate: "schema:headline" }) title?: string;
  @link({ name: "self", predicate: null }) url?: string;
  @relationship(() => Person, { inverseOf: "articles" }) author?: Person | null;

  @attribute("string", { predicate: null })
  get shout(): string | undefined {
    return this.title?.toUpperCase();
  }
}

@resource("people", { class: "schema:Person" })
export class Person {
  @id() login?: string;
  @attribute("string", { predicate: "schema:name" }) name?: string;
  @relationship(() => Article, { many: true, inverseOf: "author" }) articles?: Article[];

  greet(): string {
    return `Hello, ${this.name}`;
  }
}

@resource("editors")
export class Editor extends Person {
  @attribute("string") desk?: string;
}

export const metatypes = fromClasses([Article, Editor], {
  base: "https://example.org/",
  vocab: "https://example.org/vocab#",
  prefixes: { schema: "https://schema.org/" },
});

export const titleOf = (document: unknown): string | undefined =>
  fromDocument(fromClasses([Article]), document, { type: "articles", as: "update" }).data.title;

// @ts-expect-error A title is a string.
export const wrong = () => create(Article, { title: 1 });
