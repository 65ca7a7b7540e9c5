// Prefixes for an inferred description: the data's own, the well-known ones, or made from the namespace.
import { isIri } from "../metatype/ids.ts";
import { RDF, RDFS, XSD } from "../metatype/vocabulary.ts";
import type { Prefixes } from "../rdf/syntax/syntax.ts";
import { splitIri } from "../rdf/terms.ts";
import { claimName } from "./names.ts";

const BUILT_IN: Prefixes = { rdf: RDF, rdfs: RDFS, xsd: XSD };

const WELL_KNOWN: Prefixes = {
  adms: "http://www.w3.org/ns/adms#",
  dc: "http://purl.org/dc/elements/1.1/",
  dcat: "http://www.w3.org/ns/dcat#",
  dcterms: "http://purl.org/dc/terms/",
  foaf: "http://xmlns.com/foaf/0.1/",
  org: "http://www.w3.org/ns/org#",
  owl: "http://www.w3.org/2002/07/owl#",
  prov: "http://www.w3.org/ns/prov#",
  schema: "https://schema.org/",
  sh: "http://www.w3.org/ns/shacl#",
  skos: "http://www.w3.org/2004/02/skos/core#",
  vcard: "http://www.w3.org/2006/vcard/ns#",
};

/** Hands out prefixes, and remembers those that a description has used. */
export interface Prefixer {
  /** The prefix of an IRI's namespace. */
  prefixOf(iri: string): string;
  /** An IRI as a prefixed name, where it has a local part. */
  shorten(iri: string): string;
  /** The `prefixes` of the description. */
  used(): Prefixes;
}

/** Starts from the prefixes that the data declared. */
export function createPrefixer(declared: Readonly<Prefixes> = {}): Prefixer {
  const byNamespace = new Map<string, string>();
  // A prefix named like a scheme could be taken for one.
  const taken = new Set(["http", "https", "urn", "file", "mailto", "tag", "did"]);
  for (const [prefix, namespace] of [BUILT_IN, declared, WELL_KNOWN].flatMap(Object.entries<string>)) {
    if (!/^[a-z][\w-]*$/i.test(prefix) || taken.has(prefix) || byNamespace.has(namespace) || !isIri(namespace))
      continue;
    taken.add(prefix);
    byNamespace.set(namespace, prefix);
  }
  const used = new Map<string, string>();
  const prefixOf = (iri: string): string => {
    const { namespace } = splitIri(iri);
    const prefix = byNamespace.get(namespace) ?? claimName(taken, guessPrefix(namespace));
    byNamespace.set(namespace, prefix);
    return prefix;
  };
  return {
    prefixOf,
    shorten(iri) {
      const { namespace, local } = splitIri(iri);
      if (local === "" && /^https?:\/\//.test(iri)) return iri;
      const prefix = prefixOf(iri);
      if (!Object.hasOwn(BUILT_IN, prefix)) used.set(prefix, namespace);
      return `${prefix}:${local}`;
    },
    used: () => Object.fromEntries([...used].sort()),
  };
}

/** The last word of a namespace that is more than a version or a filler. */
function guessPrefix(namespace: string): string {
  const words = namespace
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter((word) => /^[a-z]{2}/.test(word));
  return (
    words.findLast(
      (word) => !/^(?:https?|www|org|com|net|io|eu|ns|terms?|vocab|ontology|def|rdf|owl|ttl|core)$/.test(word),
    ) ?? "ns"
  );
}
