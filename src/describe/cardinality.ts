/** The keys of a property that say how many values it has. */
export interface Cardinality {
  many?: true;
  ordered?: true;
}

/** The keys to write. A list has many values, however few it was seen with. */
export function cardinalityOf(many: boolean, ordered: boolean): Cardinality {
  if (ordered) return { many: true, ordered: true };
  return many ? { many: true } : {};
}
