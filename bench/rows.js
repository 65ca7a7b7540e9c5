// The data that queries are measured on: rides, ten to a park and a hundred to an owner, whatever their number.
import { defineMetatypes } from "metatype-jsonapi";
import { DataFactory } from "n3";
import { BASE } from "./shape.js";

const { literal, namedNode, quad } = DataFactory;

export const V = `${BASE}vocab#`;
export const TYPE = namedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type");
const INTEGER = namedNode("http://www.w3.org/2001/XMLSchema#integer");

export const metatypes = defineMetatypes({
  base: BASE,
  vocab: V,
  types: {
    rides: {
      properties: {
        code: { type: "string", languages: [] },
        name: { type: "string" },
        height: { type: "integer" },
        park: { to: "parks" },
        owner: { to: "people" },
      },
    },
    parks: { properties: { name: { type: "string" } } },
    people: {},
  },
});

export function* rideQuads(count) {
  const node = (type, n) => namedNode(`${BASE}${type}/${n}`);
  const about = (subject, values) =>
    Object.entries(values).map(([key, object]) => quad(subject, key === "a" ? TYPE : namedNode(V + key), object));
  for (let n = 0; n < count; n++) {
    const scattered = (n * 7919) % count;
    yield* about(node("rides", n), {
      a: namedNode(`${V}rides`),
      code: literal(`C${n}`),
      name: literal(`Ride ${scattered}`),
      height: literal(`${scattered}`, INTEGER),
      park: node("parks", n % (count / 10)),
      owner: node("people", n % (count / 100)),
    });
    if (n < count / 10) yield* about(node("parks", n), { a: namedNode(`${V}parks`), name: literal(`Park ${n}`) });
    if (n < count / 100) yield* about(node("people", n), { a: namedNode(`${V}people`) });
  }
}
