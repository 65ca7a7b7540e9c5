// From declarations to resources: prefixes are expanded, and names become paths.
import { show } from "../../jsonapi/json.ts";
import { isWellFormed, wholeIri } from "../../metatype/ids.ts";
import { spell } from "../../metatype/naming.ts";
import { RDF, RDFS, XSD } from "../../metatype/vocabulary.ts";
import type { MuAttribute, MuRelationship, MuResource } from "../domain.ts";
import { type Declarations, type DeclaredResource, skip, type WrittenIri } from "./declarations.ts";
import { flagOf } from "./settings.ts";

const MU = "http://mu.semte.ch/";
const DESKTOP = "http://www.semanticdesktop.org/ontologies/2007/";

/** The prefixes that need no declaration, spelled as mu-cl-resources spells them. Real applications rely on `owl` too. */
const KNOWN_PREFIXES = {
  app: `${MU}app/`,
  auth: `${MU}vocabularies/authorization/`,
  cms: `${MU}vocabulary/cms/`,
  dcat: "http://www.w3.org/ns/dcat#",
  dct: "http://purl.org/dc/terms/",
  dcterms: "http://purl.org/dc/terms/",
  dctype: "http://purl.org/dc/dcmitype/",
  ext: `${MU}vocabularies/ext/`,
  foaf: "http://xmlns.com/foaf/0.1/",
  geo: "http://www.opengis.net/ont/geosparql#",
  mu: `${MU}vocabularies/core/`,
  nco: `${DESKTOP}03/22/nco#`,
  nfo: `${DESKTOP}03/22/nfo#`,
  nie: `${DESKTOP}01/19/nie/#`,
  owl: "http://www.w3.org/2002/07/owl#",
  rdf: RDF,
  rdfs: RDFS,
  rm: `${MU}vocabularies/logical-delete/`,
  session: `${MU}vocabularies/session/`,
  skos: "http://www.w3.org/2004/02/skos/core#",
  typedLiterals: `${MU}vocabularies/typed-literals/`,
  vcard: "http://www.w3.org/2006/vcard/ns#",
  xsd: XSD,
};

/** Every prefix that a configuration can use. */
export function prefixesOf({ prefixes }: Declarations): Map<string, string> {
  return new Map([...Object.entries(KNOWN_PREFIXES), ...prefixes]);
}

/** A type that can be served. */
interface Usable {
  readonly declared: DeclaredResource;
  readonly path: string;
  readonly class: string;
}

interface NameResolver {
  readonly declarations: Declarations;
  readonly prefixes: ReadonlyMap<string, string>;
  readonly isCamelCase: boolean;
  /** By name. */
  readonly usable: Map<string, Usable>;
}

/** The types that can be served. Each part that cannot is a warning. */
export function resolveResources(declarations: Declarations): MuResource[] {
  const isCamelCase = flagOf(declarations, "camelcase-json-variables") ?? false;
  const resolver: NameResolver = { declarations, prefixes: prefixesOf(declarations), isCamelCase, usable: new Map() };
  const paths = new Set<string>();
  for (const declared of declarations.resources.values()) {
    const refuse = (why: string): undefined => skip(declarations, declared.place, `${why} The type is skipped.`);
    const path = declared.path?.replace(/^\/+|\/+$/g, "") ?? "";
    const iri = declared.class ? expand(resolver, declared.class, declared.place) : refuse("A type needs a class.");
    if (iri === undefined) continue;
    if (/^(?:\.{0,2}|\*)$|\//.test(path) || !isWellFormed(path)) refuse("A type needs a path of one segment.");
    else if (paths.has(path)) refuse(`Another type has the path ${show(path)}.`);
    else resolver.usable.set(declared.name, { declared, path, class: iri });
    paths.add(path);
  }
  const ancestors = new Map(Array.from(resolver.usable.values(), (each) => [each, ancestorsOf(resolver, each)]));
  const fields = new Map(Array.from(resolver.usable.values(), (each) => [each, fieldsOf(resolver, each.declared)]));

  return Array.from(ancestors, ([usable, all]): MuResource => {
    const { declared, path } = usable;
    const [parent] = all;
    const inherited = parent ? [parent, ...(ancestors.get(parent) ?? [])] : [];
    // A description has one supertype for each type. The fields of any other become the type's own.
    const sources = [...all.filter((each) => !inherited.includes(each)).reverse(), usable];
    if (sources.length > 1)
      skip(
        declarations,
        declared.place,
        "The type has the fields of all its supertypes, but counts only as the first.",
      );
    const own = sources.flatMap((each) => fields.get(each) ?? []);
    return {
      path,
      class: usable.class,
      base:
        (declared.base && expand(resolver, declared.base, declared.place)) ??
        `${MU}resources/${encodeURIComponent(path)}/`,
      supertype: parent?.path,
      attributes: lastOfEachName(own.flatMap(({ attributes }) => attributes)),
      relationships: lastOfEachName(own.flatMap(({ relationships }) => relationships)),
      features: [usable, ...all].map((each) => each.declared.features).find(({ length }) => length > 0) ?? [],
    };
  });
}

function lastOfEachName<Field extends { name: string }>(fields: readonly Field[]): Field[] {
  return [...new Map(fields.map((field) => [field.name, field])).values()];
}

function expand(
  { declarations, prefixes }: NameResolver,
  { text, isWhole }: WrittenIri,
  place: string,
): string | undefined {
  const [, prefix = "", local = ""] = /^([^:]*):(.*)$/s.exec(text.trim()) ?? [];
  const namespace = prefixes.get(prefix);
  // A local name of SPARQL may escape its punctuation.
  const iri = isWhole || namespace === undefined ? text.trim() : namespace + local.replace(/\\(.)/g, "$1");
  if (wholeIri(iri) === iri) return iri;
  const why = isWhole || namespace !== undefined ? "is no IRI" : "has no declared prefix";
  return skip(declarations, place, `${show(text)} ${why}, so what it belongs to is skipped.`);
}

/** The supertypes of a type, and theirs, depth first. A type in a cycle has none. */
function ancestorsOf({ declarations, usable }: NameResolver, start: Usable): Usable[] {
  const { place, supertypes } = start.declared;
  for (const name of supertypes.filter((each) => !usable.has(each)))
    skip(declarations, place, `There is no type ${show(name)} to be its supertype.`);
  const found = new Set<Usable>();
  const waiting = supertypes.toReversed();
  for (let name = waiting.pop(); name !== undefined; name = waiting.pop()) {
    const ancestor = usable.get(name);
    if (ancestor === start) return skip(declarations, place, "The type is its own supertype, so it gets none.") ?? [];
    if (!ancestor || found.has(ancestor)) continue;
    found.add(ancestor);
    waiting.push(...ancestor.declared.supertypes.toReversed());
  }
  return [...found];
}

function fieldsOf(
  resolver: NameResolver,
  declared: DeclaredResource,
): { attributes: MuAttribute[]; relationships: MuRelationship[] } {
  const { declarations, usable, isCamelCase } = resolver;
  const predicateOf = (field: { name: string; place: string; predicate: WrittenIri }): string | undefined =>
    /^[\p{L}\p{N}]/u.test(field.name) && isWellFormed(field.name)
      ? expand(resolver, field.predicate, field.place)
      : skip(declarations, field.place, `${show(field.name)} is no name for a field. It is skipped.`);
  const attributes = declared.attributes.flatMap((field) => {
    const { name, type, required } = field;
    const predicate = predicateOf(field);
    return predicate ? { name: isCamelCase ? spell(name, "camelCase") : name, type, predicate, required } : [];
  });
  const relationships = declared.relationships.flatMap((field) => {
    const { name, many, inverse, place } = field;
    const target =
      usable.get(field.target)?.path ??
      skip(declarations, place, `There is no type ${show(field.target)}. The relationship is skipped.`);
    const predicate = target && predicateOf(field);
    return target && predicate ? { name, target, predicate, many, inverse } : [];
  });
  return { attributes, relationships };
}
