import { toJsonLdContext } from "../../describe/schemas/context.ts";
import { toJsonSchema } from "../../describe/schemas/json-schema.ts";
import { toMermaid } from "../../describe/schemas/mermaid.ts";
import { toOpenApi } from "../../describe/schemas/openapi.ts";
import { toShacl } from "../../describe/schemas/shacl.ts";
import { toTypeScript } from "../../describe/schemas/typescript.ts";
import type { Metatypes } from "../../metatype/define.ts";
import { blamingFile, print, printJson } from "../messages.ts";
import { type MappingFlags, readMetatypes } from "../metatypes.ts";

interface DescribeFlags extends MappingFlags {
  metatypes: string;
  as: keyof typeof SCHEMAS;
  url?: string;
}

/** The schema languages, by the name that `--as` takes. */
export const SCHEMAS = {
  context: toJsonLdContext,
  shacl: toShacl,
  "json-schema": (metatypes: Metatypes, { type }: MappingFlags) => toJsonSchema(metatypes, { type }),
  openapi: (metatypes: Metatypes, { url }: { url?: string }) => toOpenApi(metatypes, { baseUrl: url }),
  typescript: toTypeScript,
  mermaid: toMermaid,
};

/** Prints a description in another schema language. */
export async function describe(flags: DescribeFlags): Promise<void> {
  const metatypes = await readMetatypes(flags.metatypes, flags);
  const schema = await blamingFile(flags.metatypes, () => SCHEMAS[flags.as](metatypes, flags));
  await (typeof schema === "string" ? print([schema]) : printJson(schema));
}
