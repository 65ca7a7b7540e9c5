// The errors for values that an engine does not keep.
import { JsonApiError, problem } from "../../../jsonapi/error.ts";
import { show } from "../../../jsonapi/json.ts";
import type { Value } from "../../../rdf/terms.ts";
import { isTextLiteral } from "./same-value.ts";

/** The error for a value that the engine does not keep. */
export function notStorable(value: Value, how = "would not keep"): JsonApiError {
  const datatype =
    value.termType === "Literal" && !isTextLiteral(value) ? ` of the datatype <${value.datatype.value}>` : "";
  const detail = `The store ${how} the ${value.termType === "Literal" ? "value" : "IRI"} ${show(value.value)}${datatype}.`;
  return new JsonApiError(problem("not-storable", detail, ""));
}

/** The error for a value that the engine takes for another one in the same slot. */
export function notHeldApart(value: Value): JsonApiError {
  return notStorable(value, "cannot tell an equal value of another datatype from");
}
