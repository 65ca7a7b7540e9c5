// What authors of shapes leave unsaid, because their readers know the common vocabularies.
import { wordsOf } from "../../metatype/naming.ts";
import { RDF, RDFS, XSD } from "../../metatype/vocabulary.ts";
import { localName } from "../names.ts";
import type { Alternative } from "./constraints.ts";

const DCAT = "http://www.w3.org/ns/dcat#";
const DCT = "http://purl.org/dc/terms/";
const FOAF = "http://xmlns.com/foaf/0.1/";
const GEO = "http://www.opengis.net/ont/geosparql#";
const PROV = "http://www.w3.org/ns/prov#";
const TIME = "http://www.w3.org/2006/time#";
const VCARD = "http://www.w3.org/2006/vcard/ns#";

/** True for a class that everything has. */
export function isAnyResource(iri: string): boolean {
  return iri === `${RDFS}Resource` || iri === "http://www.w3.org/2002/07/owl#Thing";
}

const OTHER_DATATYPES = new Set([
  `${RDFS}Literal`,
  ...["langString", "HTML", "XMLLiteral", "JSON"].map((name) => RDF + name),
  ...["wktLiteral", "gmlLiteral"].map((name) => GEO + name),
]);

/** True for a class whose instances are literals. */
export function isDatatype(iri: string): boolean {
  return iri.startsWith(XSD) || OTHER_DATATYPES.has(iri);
}

/** The last words of names that tell what a term is for. */
const LAST_WORDS = {
  text: /^(?:title|name|label|description|comment|keyword|note|abstract|summary|definition|text|caption)s?$/,
  code: /^(?:version|code|email|phone|telephone)$/,
  address: /^(?:url|uri|iri|page|homepage|mbox)$/,
  codeList: /^(?:type|code|status|category|role|format|extent|language|system|frequency|algorithm|standard|document)$/,
};

/** True if the name of a predicate or a class says that it is for prose, a code, a web address or a code list. */
export function isNamedAs(kind: keyof typeof LAST_WORDS, iri: string): boolean {
  if (kind === "codeList" && iri === "http://data.europa.eu/eli/ontology#LegalResource") return true;
  return LAST_WORDS[kind].test(wordsOf(localName(iri)).at(-1)?.toLowerCase() ?? "");
}

/** True if a predicate's name says that it is for the one title, name or label of a resource. */
export function isHeading(predicate: string): boolean {
  const words = wordsOf(localName(predicate)).join(" ").toLowerCase();
  return (
    /(?:^| )(?:title|name|label|fn)$/.test(words) &&
    !/(?:^| )(?:alt|alternat\w+|hidden|other|additional|former|nick) /.test(words)
  );
}

/** Each class with a superclass that its vocabulary gives it. */
export const KNOWN_SUPERCLASSES: ReadonlyMap<string, string> = new Map([
  ...["Catalog", "Dataset", "DatasetSeries", "DataService"].map((name) => [DCAT + name, `${DCAT}Resource`] as const),
  ...["Person", "Organization", "Group"].map((name) => [FOAF + name, `${FOAF}Agent`] as const),
  ...["Individual", "Organization", "Group"].map((name) => [VCARD + name, `${VCARD}Kind`] as const),
]);

const TEXT = { datatype: `${RDF}langString` };
const IRI = { nodeKind: "IRI" };
const STATEMENT = { [`${RDFS}label`]: TEXT, [`${DCT}description`]: TEXT };

/** The usual fields, by predicate, of classes that profiles link to and leave to their own vocabularies. */
export const KNOWN_FIELDS: ReadonlyMap<string, Readonly<Record<string, Alternative>>> = new Map(
  Object.entries<Record<string, Alternative>>({
    [`${VCARD}Kind`]: {
      [`${VCARD}fn`]: TEXT,
      [`${VCARD}hasEmail`]: IRI,
      [`${VCARD}hasTelephone`]: IRI,
      [`${VCARD}hasURL`]: IRI,
    },
    [`${DCT}ProvenanceStatement`]: STATEMENT,
    [`${DCT}RightsStatement`]: STATEMENT,
    [`${PROV}Attribution`]: { [`${PROV}agent`]: { target: `${FOAF}Agent` }, [`${DCAT}hadRole`]: IRI },
    [`${PROV}Activity`]: {
      [`${RDFS}label`]: TEXT,
      [`${PROV}startedAtTime`]: { datatype: `${XSD}dateTime` },
      [`${PROV}endedAtTime`]: { datatype: `${XSD}dateTime` },
    },
    [`${TIME}Instant`]: {
      [`${TIME}inXSDDate`]: { datatype: `${XSD}date` },
      [`${TIME}inXSDDateTimeStamp`]: { datatype: `${XSD}dateTimeStamp` },
    },
    "http://www.w3.org/ns/locn#Geometry": {
      [`${GEO}asWKT`]: { datatype: `${GEO}wktLiteral` },
      [`${GEO}asGML`]: { datatype: `${GEO}gmlLiteral` },
    },
  }),
);
