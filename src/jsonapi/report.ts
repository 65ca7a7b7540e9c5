import type { ErrorObject, ErrorSource } from "./document.ts";
import { type ErrorCode, JsonApiError, problem } from "./error.ts";

/** How many faults one error lists, and how many causes the warnings of one result name. */
export const MAX_FAULTS = 100;
const MAX_WARNINGS = 1000;

/** What one run has found so far. */
export interface Report {
  readonly errors: ErrorObject[];
  warnings?: Map<string, ErrorObject & { meta: { count: number } }> | undefined;
}

/** Starts an empty report. */
export function createReport(): Report {
  return { errors: [] };
}

/** Notes a fault and lets the run go on, so that one error lists them all. At the cap it throws. */
export function addFault(report: Report, code: ErrorCode, detail: string, source?: string | ErrorSource): undefined {
  if (report.errors.push(problem(code, detail, source)) >= MAX_FAULTS) throwFaults(report);
}

/**
 * Notes a warning. Warnings with one `detail` have one cause: the first keeps its source, and
 * `meta.count` says how often the cause was met. Past the cap, further causes are counted by code.
 */
export function addWarning(report: Report, code: ErrorCode, detail: string, source?: string, meta?: object): undefined {
  report.warnings ??= new Map();
  const { warnings } = report;
  const cause = warnings.size < MAX_WARNINGS || warnings.has(detail) ? detail : `There are more ${code} warnings.`;
  const known = warnings.get(cause);
  if (known) known.meta.count++;
  else warnings.set(cause, { ...problem(code, cause, source), meta: { count: 1, ...meta } });
}

/** Takes over a warning of another run, so that many runs give each cause once. */
export function mergeWarning(report: Report, warning: ErrorObject): void {
  report.warnings ??= new Map();
  const count = Number(warning.meta?.count ?? 1);
  const known = report.warnings.get(String(warning.detail));
  if (known) known.meta.count += count;
  else report.warnings.set(String(warning.detail), { ...warning, meta: { ...warning.meta, count } });
}

/** Throws the faults of a report, if it has any. */
export function throwFaults(report: Report): void {
  if (report.errors.length > 0) throw new JsonApiError(report.errors);
}

/** Ends a run: throws its faults, or gives its warnings, also to a listener. */
export function finish(report: Report, onWarning?: (warning: ErrorObject) => void): ErrorObject[] {
  throwFaults(report);
  const warnings = report.warnings ? [...report.warnings.values()] : [];
  if (onWarning) for (const warning of warnings) onWarning(warning);
  return warnings;
}
