// The public files that these checks run on. They are not part of the project: `SHARED_DATA` names their folder.
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const DATA = resolve(process.env.SHARED_DATA ?? "../shared/data");

/** The files under a folder of the data, each with its name, its path and its bytes. */
export function filesIn(folder) {
  const names = readdirSync(join(DATA, folder), { recursive: true }).filter((name) => /\.\w+$/.test(name));
  return names
    .sort()
    .map((name) => ({ name, path: join(DATA, folder, name), bytes: readFileSync(join(DATA, folder, name)) }));
}
