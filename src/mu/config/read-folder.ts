// Reads a configuration folder. It evaluates nothing, and opens no file outside the folder.
import { readFile, realpath, stat } from "node:fs/promises";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { fail, JsonApiError } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { DEFAULT_LIMITS } from "../../jsonapi/limits.ts";
import { decode } from "../../jsonapi/text/decode.ts";
import { parseJson } from "../../jsonapi/text/parse.ts";
import { checkNames } from "../../jsonapi/typos.ts";
import type { MuDomain } from "../domain.ts";
import { type Declarations, skip } from "./declarations.ts";
import { descriptionOf } from "./describe.ts";
import { readJsonDomain } from "./read-json.ts";
import { readLispDomain } from "./read-lisp.ts";
import { prefixesOf, resolveResources } from "./resolve.ts";
import { type Environment, settingsOf } from "./settings.ts";

/** The options of `readMuDomain`. */
export interface ReadMuDomainOptions {
  /** Where `MU_DEFAULT_PAGE_SIZE` and `MU_APPLICATION_GRAPH` are looked for. The default is `process.env`. */
  env?: Environment;
}

interface Folder {
  readonly root: string;
  readonly declarations: Declarations;
  /** The files that have been read, by their real paths. */
  readonly read: Set<string>;
}

/**
 * Reads the configuration folder of a mu-cl-resources service.
 *
 * @example
 * ```ts
 * const { description, warnings } = await readMuDomain("examples/mu");
 * console.log(Object.keys(description.types), warnings); // → [ 'books', 'authors' ] []
 * ```
 */
export async function readMuDomain(path: string, options: ReadMuDomainOptions = {}): Promise<MuDomain> {
  checkNames(options, "env");
  const root = await realpath(path).catch(() => fail("invalid-description", `There is no folder ${show(path)}.`));
  const declarations: Declarations = { prefixes: new Map(), settings: new Map(), resources: new Map(), warnings: [] };
  const folder: Folder = { root, declarations, read: new Set() };
  const exists = async (name: string): Promise<boolean> =>
    (await stat(resolve(root, name)).catch(() => {})) !== undefined;

  if (await exists("repository.lisp")) await readDomainFile(folder, "repository.lisp", "repository.lisp");
  const entry = (await exists("domain.lisp")) ? "domain.lisp" : "domain.json";
  if (!(await exists(entry))) fail("invalid-description", `${show(path)} has no domain.lisp and no domain.json.`);
  await readDomainFile(folder, entry, entry);

  const settings = settingsOf(declarations, options.env ?? process.env);
  const resources = resolveResources(declarations);
  if (resources.length === 0) {
    const reasons = declarations.warnings.slice(0, 5).map(({ detail }) => ` ${detail}`);
    fail("invalid-description", `The configuration declares no type that can be read.${reasons.join("")}`);
  }
  const description = descriptionOf(resources, settings, prefixesOf(declarations));
  return { resources, settings, description, warnings: declarations.warnings };
}

function isInside(root: string, path: string): boolean {
  const way = relative(root, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Reads the file that some `place` names. */
async function readDomainFile(folder: Folder, name: string, place: string): Promise<void> {
  const { root, declarations, read } = folder;
  const refuse = (why: string): never => fail("invalid-description", `${place}: ${show(name)} ${why}.`);
  const named = resolve(root, name);
  if (!isInside(root, named)) refuse("lies outside the folder");
  const path = await realpath(named).catch(() => refuse("is not there"));
  if (!isInside(root, path)) refuse("links to a file outside the folder");
  if (!(await stat(path)).isFile()) refuse("is no file");
  if (read.has(path)) return skip(declarations, place, `${show(name)} has been read already. It is skipped.`);
  read.add(path);

  const file = relative(root, named).replaceAll(sep, "/");
  const bytes = await readFile(path);
  if (file.endsWith(".json"))
    return readJsonDomain(
      declarations,
      about(file, () => parseJson(bytes, DEFAULT_LIMITS)),
      file,
    );
  const text = about(file, () => decode(bytes, DEFAULT_LIMITS));
  return readLispDomain({ declarations, file, include: (other, at) => readDomainFile(folder, other, at) }, text);
}

/** Names the file in a fault. */
function about<Result>(file: string, run: () => Result): Result {
  try {
    return run();
  } catch (error) {
    if (error instanceof JsonApiError) fail("invalid-description", `${file}: ${error.message}`);
    throw error;
  }
}
