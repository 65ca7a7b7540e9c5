// `--mu`: a mu-cl-resources configuration folder in place of a description.
import type { MuDomain } from "../mu/domain.ts";
import { readMuDomain } from "../mu/index.ts";
import { blamingFile, printJson, UsageError, warnAbout } from "./messages.ts";

/** Reads a folder, and prints its warnings. */
export async function readMuFolder(folder: string): Promise<MuDomain> {
  const domain = await blamingFile(folder, () => readMuDomain(folder));
  for (const warning of domain.warnings) warnAbout(folder)(warning);
  return domain;
}

/** The action of `infer`: the folder's description with `--mu`, and otherwise the given one. */
export function orFromMu<Flags>(
  otherwise: (files: string[], flags: Flags) => Promise<void>,
): (files: string[], flags: Flags & { mu?: string }) => Promise<void> {
  return async (files, flags) => {
    if (flags.mu === undefined) return otherwise(files, flags);
    if (files.length > 0) throw new UsageError("--mu reads the folder that it names, and takes no files.");
    return printJson((await readMuFolder(flags.mu)).description);
  };
}
