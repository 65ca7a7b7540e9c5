// The service that the tests of the access policy share. Each test lays its own rules over it.
import { defineMetatypes } from "metatype-jsonapi";
import { EX } from "../../support/blog.js";
import { serveSite } from "../../support/site.js";

const V = `${EX}vocab#`;
const string = { type: "string" };

const TYPES = {
  people: {
    properties: {
      name: string,
      phone: string,
      boss: { to: "people" },
      articles: { to: "articles", many: true, inverse: true, predicate: `${V}author` },
      classes: { type: "iri", many: true, predicate: "rdf:type" },
    },
  },
  editors: { extends: "people", base: `${EX}people/` },
  members: { base: `${EX}people/`, properties: { phone: string, dues: { type: "integer" }, boss: { to: "people" } } },
  articles: {
    properties: { title: string, author: { to: "people" }, reviewers: { to: "people", many: true, ordered: true } },
  },
};

/** Eve is an editor, Max is a person and a member, and the ghost has no class. */
export const DATA = `
  <people/ada> a :people; :name "Ada"; :phone "551".
  <people/bo> a :people; :name "Bo"; :boss <people/ghost>.
  <people/eve> a :people, :editors; :name "Eve"; :phone "552".
  <people/max> a :people, :members; :name "Max"; :phone "553"; :boss <people/ada>.
  <articles/1> a :articles; :title "One"; :author <people/ada>; :reviewers (<people/bo>).
  <articles/2> a :articles; :title "Two"; :author <people/eve>.`;

/**
 * Serves the office. `fields` adds keys to properties by `type.key`, `types` adds types, `hooks` are the options by
 * type, and `deny` lists what `authorize` refuses, as `action type` or `action type id`.
 */
export function serveOffice(t, { fields = {}, types: more, hooks, deny, data = DATA, ...options }) {
  const types = structuredClone({ ...TYPES, ...more });
  for (const [path, keys] of Object.entries(fields)) {
    const [type, key] = path.split(".");
    const { properties, extends: parent } = types[type];
    types[type].properties = { ...properties, [key]: { ...(properties ?? TYPES[parent].properties)[key], ...keys } };
  }
  const authorize = ({ action, type, id }) =>
    ![`${action} ${type}`, `${action} ${type} ${id}`].some((each) => deny.includes(each));
  const metatypes = defineMetatypes({ base: EX, vocab: V, types }, { types: hooks });
  return serveSite(t, { metatypes, data, ...(deny && { authorize }), ...options });
}

/** A path under `/people` with the id as a whole IRI. */
export const byIri = (id) => `/people/${encodeURIComponent(`${EX}people/${id}`)}`;
