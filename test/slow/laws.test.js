import test from "ava";
import { rdfjsStore } from "metatype-jsonapi/store";
import { Parser, Writer } from "n3";
import oxigraph from "oxigraph";
import { XSD } from "../laws/server/model/terms.js";
import { lawSuite } from "../laws/server/suite.js";
import { startJena } from "../support/jena.js";
import { openers } from "../support/stores.js";
import { startVirtuoso } from "../support/virtuoso.js";

const jena = await startJena();
const virtuoso = await startVirtuoso();
test.after.always(() => Promise.all([jena.stop(), virtuoso.stop()]));

/** Oxigraph as a dataset, with named graphs too. */
function openOxigraph(_, quads) {
  const format = "application/n-quads";
  const dataset = new oxigraph.Store();
  dataset.load(new Writer({ format }).quadsToString(quads), { format });
  return {
    store: rdfjsStore(dataset),
    dump: () => new Parser({ blankNodePrefix: "" }).parse(dataset.dump({ format })),
  };
}

/** Oxigraph stores an `xsd:int` as an `xsd:integer`. */
const asStored = (term) => (term.datatype === `${XSD}int` ? { ...term, datatype: `${XSD}integer` } : term);

lawSuite(test.serial, "quadstore", openers.quadstore, { cases: 40, namedGraphs: true });
lawSuite(test.serial, "Oxigraph as a dataset", openOxigraph, { cases: 100, namedGraphs: true, asStored });
lawSuite(test.serial, "Oxigraph over SPARQL", openers["Oxigraph over SPARQL"], { cases: 40, asStored });
lawSuite(test.serial, "Jena", jena.open, { cases: 40 });
lawSuite(test.serial, "Virtuoso", virtuoso.open, { cases: 40, mergesNumbers: true });
