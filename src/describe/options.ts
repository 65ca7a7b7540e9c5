// The options that every kind of inference takes.
import { checkChoice, checkSpelling } from "../jsonapi/typos.ts";

/** What every kind of inference can be asked for. */
export interface InferenceOptions {
  /** Gives the target of each relationship a relationship that leads back. */
  inverses?: boolean;
  /** `false` applies no English grammar to names of types and classes: the class `Boek` gives the type `boek`. */
  plurals?: boolean;
}

/** Refuses a misspelt option, a promise, and a switch that is not a boolean. `others` are the function's own options. */
export function checkInferenceOptions(options: InferenceOptions, others: readonly string[]): void {
  checkSpelling(options, ["base", "inverses", "plurals", ...others]);
  checkChoice("inverses", options.inverses, [true, false]);
  checkChoice("plurals", options.plurals, [true, false]);
}
