// Turtle, TriG, N-Triples and N-Quads, through n3.
import { DataFactory, Parser } from "n3";
import { fail } from "../../jsonapi/error.ts";
import { exceeded } from "../../jsonapi/limits.ts";
import { addQuad, messageOf, type Parsing, type PieceParser, parsedIri, type RdfFormat } from "./syntax.ts";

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

/** Starts to parse one of the four. With no format, it takes any. The `whole` text, if it is known, helps to word a fault. */
export function startTurtle(parsing: Parsing, format: RdfFormat | undefined, whole?: string): PieceParser {
  const name = format && NAMES[format];
  let depth = 0;
  let line = 1;
  let lastPiece = "";
  let hasEnded = false;
  const isOnLastLine = (error: Error): boolean =>
    whole === undefined ? hasEnded : lineOf(error) >= whole.trimEnd().split("\n").length;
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
        (/^Unexpected "/.test(message) && isOnLastLine(error) && !/[.}]\s*$/.test(lastPiece));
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
  return {
    write(text) {
      lastPiece = text;
      listeners.get("data")?.(text);
    },
    end() {
      hasEnded = true;
      listeners.get("end")?.();
    },
  };
}

function lineOf(error: Error): number {
  return Number(/line (\d+)\.$/.exec(error.message)?.[1]);
}
