// What a policy says of a type, whatever the resource.

/** The `only` and the `except` that hold for a type. A subtype's own replaces the one that it would inherit. */
export const rulesOf = ({ policy }, direction, type) =>
  ["only", "except"].flatMap(
    (option) =>
      type.lineage
        .map((name) =>
          policy.rules.find((rule) => rule.type === name && rule.direction === direction && rule.option === option),
        )
        .findLast(Boolean) ?? [],
  );

export const isComputed = ({ policy }, type, field) =>
  policy.masks.some((mask) => mask.key === field.key && type.lineage.includes(mask.type));

/** Whether this caller is sure to see a field's own values, on every resource of a type. */
export function isAlwaysShown(world, type, field) {
  const shows = ({ when, keys, otherwise, option }) => {
    if (when.id || when.hasValue) return false;
    const applies = when === "always" || when.as === "response" || (when.role && when.role === world.caller.role);
    return (applies ? keys : otherwise).includes(field.key) === (option === "only");
  };
  return !field.writeOnly && !isComputed(world, type, field) && rulesOf(world, "outgoing", type).every(shows);
}
