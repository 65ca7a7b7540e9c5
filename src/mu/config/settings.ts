// The settings of a configuration that a front end or a store can notice. The others tune caches, logs and plans.
import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { isLanguageTag } from "../../jsonapi/names.ts";
import { isIri } from "../../metatype/ids.ts";
import type { MuSettings } from "../domain.ts";
import { type Declarations, type SettingValue, skip } from "./declarations.ts";

/** The variables of an environment. */
export type Environment = { readonly [name: string]: string | undefined };

const isFlag = (value: unknown): value is boolean => typeof value === "boolean";
const isPageSize = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) > 0;
const isGraph = (value: unknown): value is string => typeof value === "string" && isIri(value);

function settingOf<Value extends SettingValue>(
  declarations: Declarations,
  name: string,
  fits: (value: unknown) => value is Value,
): Value | undefined {
  const setting = declarations.settings.get(name);
  if (!setting) return undefined;
  if (fits(setting.value)) return setting.value;
  return skip(declarations, setting.place, `The value of *${name}* cannot be read, so its default holds.`);
}

/** True if a setting is on. Gives nothing if the files do not say. */
export function flagOf(declarations: Declarations, name: string): boolean | undefined {
  return settingOf(declarations, name, isFlag);
}

/** The settings, with mu's defaults. */
export function settingsOf(declarations: Declarations, env: Environment): MuSettings {
  const pageSize = Number(env.MU_DEFAULT_PAGE_SIZE || 20);
  const graph = env.MU_APPLICATION_GRAPH || "http://mu.semte.ch/application";
  if (!isPageSize(pageSize))
    fail("invalid-option", `Expected a page size, not ${show(env.MU_DEFAULT_PAGE_SIZE)}.`, {
      parameter: "MU_DEFAULT_PAGE_SIZE",
    });
  return {
    pageSize: settingOf(declarations, "default-page-size", isPageSize) ?? pageSize,
    count: flagOf(declarations, "include-count-in-paginated-responses") ?? false,
    cacheHeaders: flagOf(declarations, "supply-cache-headers-p") ?? false,
    customBoolean: flagOf(declarations, "use-custom-boolean-type-p") ?? true,
    fallbackLanguage: settingOf(declarations, "default-language-import-fallback", isLanguageTag) ?? "en",
    graph: settingOf(declarations, "application-graph", isGraph) ?? graph,
  };
}
