// Runs the command at its default limits, in a heap of 512 MB.
import { folder, run } from "./command.js";

export const convert = (t, name, content, flags = [], files = {}) =>
  run(["convert", name, "--to", "nquads", ...flags], {
    cwd: folder(t, { [name]: content, ...files }),
    node: ["--max-old-space-size=512"],
  });

export function refused(t, { code, stdout, stderr }, message) {
  t.regex(stderr.slice(0, 2000), message);
  t.deepEqual([code, stdout.length], [1, 0]);
}

export const xml = (body, doctype = "") =>
  `${doctype}<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:v:">${body}</r:RDF>`;
