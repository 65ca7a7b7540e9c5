// The paths of relationships that a filter, a sort or an include walks.
import { show } from "../jsonapi/json.ts";
import { refuseParameter } from "../jsonapi/query.ts";
import {
  type Dialect,
  type DialectRelationship,
  type DialectType,
  edgeTwinOf,
  relationshipNamed,
  typeAt,
} from "./dialect.ts";

/** A relationship, with the type that it is walked from. */
export interface MuEdge {
  readonly from: DialectType;
  readonly relationship: DialectRelationship;
}

/** Where some relationships lead. */
export interface Walked {
  readonly edges: readonly MuEdge[];
  readonly end: DialectType;
}

/** Refuses a parameter that names a field which a type lacks. */
export function refuseField(parameter: string, type: DialectType, name: string, kind = "field"): never {
  return refuseParameter(parameter, `The type ${show(type.path)} has no ${kind} ${show(name)}.`);
}

/** Walks relationships by their names. */
export function followPath(dialect: Dialect, start: DialectType, names: readonly string[], parameter: string): Walked {
  const edges: MuEdge[] = [];
  let end = start;
  for (const name of names) {
    const relationship = relationshipNamed(dialect, end, name) ?? refuseField(parameter, end, name, "relationship");
    edges.push({ from: end, relationship });
    end = typeAt(dialect, relationship.target);
  }
  return { edges, end };
}

/** The path by which a filter or a sort goes along some relationships, and then to a field. */
export function pathTo({ edges }: Walked, ...keys: string[]): string {
  return [...edges.map(({ from, relationship }) => edgeTwinOf(relationship.key, from)), ...keys].join(".");
}
