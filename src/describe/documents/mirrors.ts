// Finds the pairs of relationships in sample documents that state the same links from both ends.
import { ensure } from "../../jsonapi/json.ts";
import { single } from "../../metatype/context.ts";
import type { LinkSurvey, TypeSurvey } from "./survey-documents.ts";

type TargetsById = ReadonlyMap<string, ReadonlySet<string>>;

/**
 * For each relationship that is the inverse of another, that other. Of a to-one and a to-many, the to-many is the inverse.
 * One that mirrors several is paired with none, since the samples do not tell which is meant.
 */
export function findMirrors(
  surveys: ReadonlyMap<string, TypeSurvey>,
  isOrdered: (link: LinkSurvey) => boolean,
): Map<LinkSurvey, LinkSurvey> {
  const partners = new Map<LinkSurvey, LinkSurvey[]>();
  const targetOf = (link: LinkSurvey): string | undefined => (isOrdered(link) ? undefined : single([...link.targets]));
  for (const [type, { relationships }] of surveys) {
    for (const link of relationships.values()) {
      const others = [...(surveys.get(targetOf(link) ?? "")?.relationships.values() ?? [])];
      partners.set(
        link,
        others.filter((other) => other !== link && targetOf(other) === type && areMirrors(link, other)),
      );
    }
  }
  const mirrors = new Map<LinkSurvey, LinkSurvey>();
  for (const [link, candidates] of partners) {
    const other = single(candidates);
    if (!other || partners.get(other)?.length !== 1 || mirrors.has(link) || mirrors.has(other)) continue;
    if (link.many && !other.many) mirrors.set(link, other);
    else mirrors.set(other, link);
  }
  return mirrors;
}

/** Some link is stated from both ends, and neither end contradicts the other. */
function areMirrors(a: LinkSurvey, b: LinkSurvey): boolean {
  const isConfirmed = [...a.linkage].some(([id, targets]) => [...targets].some((each) => b.linkage.get(each)?.has(id)));
  return isConfirmed && admits(a, reversed(b.linkage)) && admits(b, reversed(a.linkage));
}

/** True if a relationship can take some links as its own, with no change to any linkage that it states. */
function admits({ linkage, many }: LinkSurvey, links: TargetsById): boolean {
  return [...links].every(([id, targets]) => {
    const stated = linkage.get(id);
    return (many || targets.size < 2) && (!stated || [...targets].every((target) => stated.has(target)));
  });
}

function reversed(linkage: TargetsById): TargetsById {
  const sources = new Map<string, Set<string>>();
  for (const [id, targets] of linkage) for (const target of targets) ensure(sources, target, () => new Set()).add(id);
  return sources;
}
