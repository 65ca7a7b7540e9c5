// Turtle, TriG, N-Triples and N-Quads, through n3.
import { DataFactory, Parser } from "n3";
import { fail } from "../jsonapi/error.ts";
import { exceeded } from "../jsonapi/limits.ts";
import { addQuad, messageOf, type Parsing, parsedIri, type RdfFormat } from "./syntax.ts";

const NAMES: { [Format in RdfFormat]?: string } = {
  turtle: "Turtle",
  trig: "TriG",
  ntriples: "N-Triples",
  nquads: "N-Quads",
};
const NESTING = new Map([
  ["[", 1],
  ["(", 1],
  ["<<", 1],
  ["<<(", 1],
  ["{|", 1],
  ["]", -1],
  [")", -1],
  [">>", -1],
  [")>>", -1],
  ["|}", -1],
]);

/** Parses one of the four. With no format, it takes any. */
export function parseTurtle(parsing: Parsing, text: string, format: RdfFormat | undefined): void {
  const name = format && NAMES[format];
  let depth = 0;
  let line = 1;
  const factory = { ...DataFactory, namedNode: <Iri extends string>(iri: Iri) => parsedIri(parsing, iri, line) };
  const callbacks = {
    onQuad(error: Error | null, quad: Parsing["quads"][number] | null): void {
      if (quad) addQuad(parsing, quad);
      if (!error) return;
      // n3 quotes the text up to the next space of any kind, so it quotes nothing of a space that Turtle lacks.
      const message = messageOf(error)
        .replace(/^Unexpected ""(?= on line \d+\.$)/, "Unexpected kind of space, such as a no-break space,")
        .slice(0, 300);
      const cut =
        /\beof\b/.test(message) ||
        (/^Unexpected "/.test(message) && lineOf(error) >= text.trimEnd().split("\n").length && !/[.}]\s*$/.test(text));
      fail(
        "invalid-rdf",
        `The text is not valid ${name ?? "Turtle"}${cut ? ", and seems to be cut off" : ""}: ${message}`,
        "",
      );
    },
    onPrefix(prefix: string, namespace: { value: string }): void {
      parsing.prefixes.set(prefix, namespace.value);
    },
    onToken(token: { type: string; line: number }): void {
      line = token.line;
      depth += NESTING.get(token.type) ?? 0;
      if (depth > parsing.limits.depth) exceeded(parsing.limits, "depth");
    },
  };
  // Given a stream, n3 parses as the events come. That keeps it synchronous, so a throw above ends the parse at once.
  const listeners = new Map<string, (text?: string) => void>();
  const stream = { on: (event: string, listener: () => void) => listeners.set(event, listener) };
  // The typings of n3 know neither the object of callbacks nor so small a stream.
  new Parser({ format: name, baseIRI: parsing.base, factory }).parse(stream as never, callbacks as never);
  listeners.get("data")?.(text);
  listeners.get("end")?.();
}

function lineOf(error: Error): number {
  return Number(/line (\d+)\.$/.exec(error.message)?.[1]);
}
