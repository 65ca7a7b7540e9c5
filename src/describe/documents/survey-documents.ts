// What sample documents show of each type. Whatever is malformed is passed over: reading the document reports it.
import { forEachIdentifier } from "../../incoming/resolver.ts";
import { ensure, isObject, listOf, type Members, membersOf, show } from "../../jsonapi/json.ts";
import { isForeignMember } from "../../jsonapi/names.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { single } from "../../metatype/context.ts";
import { isIri, isWellFormed } from "../../metatype/ids.ts";
import { idText } from "../../metatype/records.ts";
import { createKinds, type Kinds, noteValue } from "./value-kinds.ts";

/** What has been seen of a relationship. */
export interface LinkSurvey {
  readonly targets: Set<string>;
  /** Nothing, until some linkage has been seen. */
  many: boolean | undefined;
  /** One linkage has named one target twice. */
  repeats: boolean;
  /** The ids that each resource's linkage names, by its own id. It is empty unless the survey is asked to keep it. */
  readonly linkage: Map<string, Set<string>>;
}

/** What has been seen of a type. */
export interface TypeSurvey {
  readonly attributes: Map<string, Kinds>;
  readonly relationships: Map<string, LinkSurvey>;
  /** What stands before the id in each `self` link. It is empty for a link of another form. */
  readonly bases: Set<string>;
}

/** A survey of documents, in progress. */
export interface Survey {
  /** What the documents have shown so far, by type name. */
  readonly types: Map<string, TypeSurvey>;
  /** The type of primary data that states none. */
  readonly primaryType: string | undefined;
  readonly keepsLinkage: boolean;
  readonly report: Report;
}

/** What has been seen of a type. Asking for it adds the type to the survey. */
export function surveyOf(types: Survey["types"], name: string): TypeSurvey {
  return ensure(types, name, () => ({ attributes: new Map(), relationships: new Map(), bases: new Set() }));
}

const identityOf = ({ id, lid }: Members): string | undefined => idText(id ?? lid);

const statedType = ({ type }: Members): string | undefined =>
  typeof type === "string" && type !== "" && type !== "*" && isWellFormed(type) ? type : undefined;

/** Adds what one document shows. */
export function surveyDocument({ types, primaryType, keepsLinkage, report }: Survey, document: Members): void {
  const queue: [Members, string][] = [];
  const typeless = new Map<string | undefined, Members[]>();
  const seen = new Map<string | undefined, Set<string>>();
  const see = (object: Members): void => {
    const type = statedType(object);
    if (type !== undefined) ensure(seen, identityOf(object), () => new Set()).add(type);
  };
  for (const section of ["data", "included"]) {
    for (const resource of listOf(document[section]).filter(isObject)) {
      const type = statedType(resource) ?? (section === "data" ? primaryType : undefined);
      if (type !== undefined) queue.push([resource, type]);
      else ensure(typeless, identityOf(resource), () => []).push(resource);
      // Linkage is likelier to name an included resource than a primary one that happens to share its id.
      if (section === "included") see(resource);
      forEachIdentifier(resource, see);
    }
  }
  for (const [resource, type] of queue) {
    const survey = surveyOf(types, type);
    surveyFields(survey, resource, keepsLinkage);
    forEachIdentifier(resource, (identifier, name) => {
      const link = survey.relationships.get(name);
      if (!link) return;
      const id = identityOf(identifier);
      let target = statedType(identifier) ?? single([...link.targets]) ?? single([...(seen.get(id) ?? [])]);
      if (target === undefined) {
        target = statedType({ type: name }) ?? "resources";
        addWarning(
          report,
          "type-required",
          `Nothing tells the type of the targets of ${show(name)} in ${show(type)}, so it is named after the relationship.`,
        );
      }
      link.targets.add(target);
      surveyOf(types, target);
      for (const included of typeless.get(id) ?? []) queue.push([included, target]);
      typeless.delete(id);
    });
  }
}

function fieldsOf(members: unknown): [string, unknown][] {
  return isObject(members) ? Object.entries(members).filter(([name]) => !isForeignMember(name)) : [];
}

function surveyFields(survey: TypeSurvey, resource: Members, keepsLinkage: boolean): void {
  for (const [name, value] of fieldsOf(resource.attributes))
    noteValue(ensure(survey.attributes, name, createKinds), value);
  for (const [name, relationship] of fieldsOf(resource.relationships)) {
    const link = ensure(survey.relationships, name, () => ({
      targets: new Set<string>(),
      many: undefined,
      repeats: false,
      linkage: new Map<string, Set<string>>(),
    }));
    const { data } = membersOf(relationship);
    if (data === undefined) continue;
    const identifiers = listOf(data).filter(isObject);
    link.many ||= Array.isArray(data);
    if (keepsLinkage) {
      const targets = ensure(link.linkage, identityOf(resource) ?? "", () => new Set());
      for (const identifier of identifiers) targets.add(identityOf(identifier) ?? "");
    }
    if (Array.isArray(data) && data.length > 1)
      link.repeats ||=
        new Set(identifiers.map((each) => `${idText(each.type)} ${identityOf(each)}`)).size < data.length;
  }
  const self = membersOf(resource.links).self;
  const href = isObject(self) ? self.href : self;
  const id = idText(resource.id);
  if (typeof href !== "string" || !id || survey.bases.size > 1) return;
  const url = href.replace(/[?#].*/s, "");
  survey.bases.add(
    /^https?:\/\/[^/@]+\//.test(url) && isIri(url) && url.endsWith(`/${id}`) ? url.slice(0, -id.length) : "",
  );
}
