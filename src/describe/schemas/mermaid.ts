import { type Metatypes, modelOf } from "../../metatype/define.ts";
import { identifiersOf } from "../names.ts";

/**
 * Writes a Mermaid class diagram: a box for each type with its attributes, and an arrow for each relationship.
 *
 * @example
 * ```ts
 * console.log(toMermaid(metatypes).includes('Article --> "0..1" Person : author')); // → true
 * ```
 */
export function toMermaid(metatypes: Metatypes): string {
  const model = modelOf(metatypes);
  const nameOf = identifiersOf(model);
  const types = [...model.types.values()];
  const boxes: string[] = [];
  const arrows: string[] = [];
  for (const type of types) {
    const [, parent] = type.lineage;
    const own = [...type.byKey.values()].filter((property) => parent?.byKey.get(property.key) !== property);
    boxes.push(`class ${nameOf(type)}["${label(type.name)}"]`);
    if (parent) arrows.push(`${nameOf(parent)} <|-- ${nameOf(type)}`);
    for (const property of own) {
      // A relationship that may point to any type would be an arrow to every box, so it stands in its own.
      const targets = property.kind === "relationship" ? property.targets.named : [];
      const kind = property.kind === "attribute" ? property.type : "any";
      if (targets.length === 0)
        boxes.push(`${nameOf(type)} : ${kind}${property.many ? "[]" : ""} ${label(property.name)}`);
      for (const target of targets)
        arrows.push(
          `${nameOf(type)} --> "${property.many ? "*" : "0..1"}" ${nameOf(target)} : ${label(property.name)}`,
        );
    }
  }
  return `classDiagram\n${[...boxes, ...arrows].map((line) => `  ${line}\n`).join("")}`;
}

/** Mermaid shows `#65;` as `A`. Any other punctuation means something to it, or to Markdown. */
function label(text: string): string {
  return text.replace(/[^\p{L}\p{N}-]|(?<=-)-/gu, (char) => `#${char.codePointAt(0)};`);
}
