// Each peer, set up for the shape as its own manual says. `write` takes records, and `read` a document.
import { load, loadModule } from "./packages/load.js";

const FIELDS = {
  articles: ["title", "body", "views", "draft", "created"],
  people: ["name", "email"],
  comments: ["text", "likes"],
};
const unwrap = (module) => module.default ?? module;

const serializer = new (load("json-api-serializer"))({ jsonapiObject: false, blacklist: ["type"] });
serializer.register("articles", { relationships: { author: { type: "people" }, comments: { type: "comments" } } });
serializer.register("people");
serializer.register("comments");

const jsona = new (load("jsona").Jsona)();
const { deserialise } = await loadModule("kitsu-core");

const japi = load("ts-japi");
const japiOf = (type, options) =>
  new japi.Serializer(type, {
    version: null,
    projection: Object.fromEntries(FIELDS[type].map((key) => [key, 1])),
    ...options,
  });
const relator = (key, type) => new japi.Relator(async (article) => article[key], japiOf(type), { relatedName: key });
const japiArticles = japiOf("articles", {
  include: 1,
  relators: [relator("author", "people"), relator("comments", "comments")],
});

const { Presenter, Store } = unwrap(load("yayson"))();
const presenter = (type, relationships = {}) =>
  class extends Presenter {
    static type = type;
    static fields = FIELDS[type];
    relationships() {
      return relationships;
    }
  };
const Articles = presenter("articles", { author: presenter("people"), comments: presenter("comments") });

const classic = load("jsonapi-serializer");
const classicWriter = new classic.Serializer("articles", {
  attributes: [...FIELDS.articles, "author", "comments"],
  author: { ref: "id", attributes: FIELDS.people },
  comments: { ref: "id", attributes: FIELDS.comments },
  typeForAttribute: (key) => (key === "author" ? "people" : key),
  keyForAttribute: (key) => key,
});

export const peers = {
  "json-api-serializer": {
    write: (records) => serializer.serialize("articles", records),
    read: (document) => serializer.deserialize("articles", document),
  },
  jsona: {
    adapt: (records) => records.map((each) => ({ ...each, relationshipNames: ["author", "comments"] })),
    write: (stuff) => jsona.serialize({ stuff, includeNames: ["author", "comments"] }),
    read: (document) => jsona.deserialize(document),
    schemaless: true,
  },
  // It writes only requests, which have no included resources. It reads in place, so each call needs its own document.
  "kitsu-core": { read: (document) => deserialise(document).data, mutates: true, schemaless: true },
  // It does not read.
  "ts-japi": { write: (records) => japiArticles.serialize(records) },
  yayson: {
    write: (records) => Articles.render(records),
    read: (document) => new Store().sync(document),
    schemaless: true,
  },
  "jsonapi-serializer": {
    write: (records) => classicWriter.serialize(records),
    read: (document) => new classic.Deserializer({ keyForAttribute: (key) => key }).deserialize(document),
    schemaless: true,
  },
};

export const peersThat = (can) => Object.entries(peers).filter(([, peer]) => peer[can]);

/** Our way to read a document, and some peers', as contenders. */
export function readers(text, read, chosen = peersThat("read")) {
  const document = JSON.parse(text);
  const entries = chosen.map(([name, peer]) => [
    name,
    { run: peer.read, prepare: () => (peer.mutates ? JSON.parse(text) : document) },
  ]);
  return { ours: { run: () => read(document) }, ...Object.fromEntries(entries) };
}
