import {
  arrayOf,
  type Check,
  type DocumentCheck,
  descend,
  named,
  nullable,
  objectOf,
  oneOrMany,
  refuse,
  since11,
  someOf,
  text,
} from "./check.ts";
import { DOCUMENT_KINDS, type DocumentKind, type ErrorObject } from "./document.ts";
import { JsonApiError } from "./error.ts";
import { isObject, listOf, type Members, own, show } from "./json.ts";
import { DEFAULT_LIMITS, type Limits, withDefaults } from "./limits.ts";
import { identityKey, isBare } from "./merge.ts";
import { isForeignMember, isLanguageTag, isMemberName, MEMBER_NAME_RULE } from "./names.ts";
import { createReport } from "./report.ts";
import { parseJson } from "./text/parse.ts";
import { checkChoice, checkSpelling } from "./typos.ts";

/** The options of `validate`. */
export interface ValidateOptions {
  /** What the document is for. The default is `"response"`. */
  as?: DocumentKind;
  /** The version to judge by. The default is `"1.1"`. */
  spec?: "1.0" | "1.1";
  limits?: Partial<Limits>;
}

/**
 * Lists the ways in which a document breaks the JSON:API spec. A valid document gives `[]`.
 *
 * @example
 * ```ts
 * const [fault] = validate({ data: { id: "9" } });
 * console.log(fault.code, fault.source); // → type-required { pointer: '/data' }
 * ```
 */
export function validate(input: unknown, options: ValidateOptions = {}): ErrorObject[] {
  checkSpelling(options, ["as", "spec", "limits"]);
  checkChoice("as", options.as, DOCUMENT_KINDS);
  checkChoice("spec", options.spec, ["1.0", "1.1"]);
  const limits = withDefaults(DEFAULT_LIMITS, options.limits);
  const report = createReport();
  try {
    documentOf(options.as ?? "response")(parseJson(input, limits), {
      report,
      path: [],
      modern: options.spec !== "1.0",
    });
  } catch (error) {
    if (error instanceof JsonApiError) return error.errors;
    throw error;
  }
  return report.errors;
}

const string = text();
const meta = objectOf({}, { others: named() });
const type = text(`a type name (${MEMBER_NAME_RULE})`, isMemberName);
const uri = text("a URI", (value) => /^[a-z][a-z\d+.-]*:\S*$/i.test(value));

// Square brackets pass, because the spec's own appendix tells servers to accept them in a query.
const href = text("a URI (1.1 also allows a relative one)", (value, walk) => {
  return !/[\0- <>"{}|\\^`]|%(?![\da-f]{2})/i.test(value) && (walk.modern || /^[a-z][a-z\d+.-]*:/i.test(value));
});

const link: Check = (value, walk) => {
  if (walk.path.length > DEFAULT_LIMITS.depth) refuse(walk, "The links nest too deep.", "limit-exceeded");
  else if (value !== null || !walk.modern) (isObject(value) ? linkObject : href)(value, walk);
};

const linkObject = objectOf(
  {
    href,
    meta,
    rel: since11(text("a link relation type", (value) => /^[a-z][a-z\d+.-]*(:\S+)?$/i.test(value))),
    describedby: since11(link),
    title: since11(string),
    type: since11(string),
    hreflang: since11(oneOrMany(text("a language tag", isLanguageTag))),
  },
  { whole: (object, walk) => walk.modern && object.href === undefined && refuse(walk, "A link object needs an href.") },
);

const page = nullable(link);
const navigation = { self: link, related: link, first: page, last: page, prev: page, next: page };

/** The 1.0 schema closes a resource's links. The 1.1 text names `self` and forbids no other. */
const resourceLinks = objectOf({ self: link }, { others: since11(named(link)) });

const jsonapi = objectOf({ version: string, meta, ext: since11(arrayOf(uri)), profile: since11(arrayOf(uri)) });

const error = objectOf(
  {
    id: (value, walk) => (walk.modern && typeof value === "number") || string(value, walk),
    links: objectOf({ about: link, type: since11(link) }),
    status: string,
    code: string,
    title: string,
    detail: string,
    source: objectOf(
      { pointer: text("a JSON Pointer", (value) => !/^[^/]|~(?![01])/.test(value)), parameter: string, header: string },
      { others: named() },
    ),
    meta,
  },
  {
    whole: (object, walk) =>
      walk.modern && someOf("id", "links", "status", "code", "title", "detail", "source", "meta")(object, walk),
  },
);

const identity = { type, id: string, lid: since11(string), meta };

/** Demands a type, and one of the members that may stand for the id. */
function identifiedBy(...names: string[]): (object: Members, walk: DocumentCheck) => void {
  return (object, walk) => {
    if (object.type === undefined) refuse(walk, 'The member "type" is missing.', "type-required");
    if (names.length > 0 && names.every((name) => object[name] === undefined)) {
      refuse(walk, 'The member "id" is missing.', "id-required");
    }
  };
}

function fieldsOf(check?: Check): Check {
  const reserved: Check = (_, walk) => refuse(walk, 'A field may not be named "type" or "id".');
  return objectOf({ type: reserved, id: reserved }, { others: named(check) });
}

/** Attributes and relationships share one namespace. */
function checkNamespace({ attributes, relationships }: Members, walk: DocumentCheck): void {
  if (!isObject(attributes) || !isObject(relationships)) return;
  for (const name of Object.keys(relationships)) {
    if (own(attributes, name) === undefined || isForeignMember(name)) continue;
    refuse({ ...walk, path: [...walk.path, "relationships", name] }, `${show(name)} is an attribute as well.`);
  }
}

function resourceOf(relationship: Check, ...ids: string[]): Check {
  const identified = identifiedBy(...ids);
  return objectOf(
    { ...identity, attributes: fieldsOf(), relationships: fieldsOf(relationship), links: resourceLinks },
    {
      whole(object, walk) {
        identified(object, walk);
        checkNamespace(object, walk);
      },
    },
  );
}

/** No resource may appear twice. An identifier in primary data is not its resource, so it may. */
function checkDuplicates(document: Members, walk: DocumentCheck): void {
  const seen = new Set<string>();
  for (const section of ["data", "included"]) {
    listOf(document[section]).forEach((resource, index) => {
      if (!isObject(resource) || (section === "data" && isBare(resource))) return;
      const key = identityKey(resource);
      if (key === undefined) return;
      const detail = `The resource ${show(resource.id ?? resource.lid)} of type ${show(resource.type)} appears twice.`;
      if (seen.has(key)) refuse({ ...walk, path: [section, index] }, detail, "duplicate-resource");
      seen.add(key);
    });
  }
}

function needsData(object: Members, walk: DocumentCheck): void {
  if (object.data === undefined) refuse(walk, 'In a request, this object needs the member "data".');
}

function documentOf(kind: DocumentKind): Check {
  const request = kind !== "response";
  const ids = request ? ["id", "lid"] : ["id"];
  const linkage = nullable(oneOrMany(objectOf(identity, { whole: identifiedBy(...ids) })));
  const relationship = objectOf(
    { data: linkage, links: objectOf(navigation, { whole: someOf(...Object.keys(navigation)) }), meta },
    { whole: request ? needsData : someOf("data", "links", "meta") },
  );
  const resource = resourceOf(relationship, ...ids);
  const data = {
    response: nullable(oneOrMany(resource)),
    create: resourceOf(relationship),
    update: resourceOf(relationship, "id"),
    relationship: linkage,
  }[kind];
  const links = objectOf({ ...navigation, describedby: since11(link) });
  return objectOf(
    { data, included: arrayOf(resource), errors: arrayOf(error), links, meta, jsonapi },
    {
      whole(document, walk) {
        (request ? needsData : someOf("data", "errors", "meta"))(document, walk);
        const misplaced = (name: string, detail: string): void => descend(walk, name, null, () => refuse(walk, detail));
        if (document.data !== undefined && document.errors !== undefined)
          misplaced("errors", "A document has data or errors, never both.");
        if (document.data === undefined && document.included !== undefined)
          misplaced("included", "Included resources need primary data.");
        checkDuplicates(document, walk);
      },
    },
  );
}
