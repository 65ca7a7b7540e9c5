// Stands for `index.ts` outside Node, so that a browser never even probes for `eval`.

/** With no plan, a mapper goes through the fields itself. With no table, an index has its maps. */
function nothing(): undefined {}

export {
  nothing as generateReader,
  nothing as generateWriter,
  nothing as tableForRecords,
  nothing as tableForResources,
};
