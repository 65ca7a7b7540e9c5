// Stands for `index.ts` outside Node, so that a browser never even probes for `eval`.

/** Gives nothing, so the mapper goes through the fields itself. */
export function generateReader(): undefined {}

/** Gives nothing, so the mapper goes through the fields itself. */
export function generateWriter(): undefined {}
