// The engines that law 10 runs on, each with what it cannot agree on. `suite.js` says what an engine has.
import { ClassicLevel } from "classic-level";
import { rdfjsStore } from "metatype-jsonapi/store";
import { DataFactory, Store } from "n3";
import { Quadstore } from "quadstore";
import { folder } from "../../support/command.js";
import { openers } from "../../support/stores.js";

export const n3 = (options) => ({
  open: (_, quads) => ({ store: rdfjsStore(new Store(quads), options) }),
  keepsLabels: true,
});

export const quadstore = (options) => ({
  async open(t, quads) {
    const source = new Quadstore({ backend: new ClassicLevel(folder(t)), dataFactory: DataFactory });
    await source.open();
    t.teardown(() => source.close());
    await source.multiPut(quads);
    return { store: rdfjsStore(source, options) };
  },
  keepsLabels: true,
});

export const withNoAbilities = { open: openers["a store with no abilities"], keepsLabels: true };

const OXIGRAPH = [
  "a whole decimal with a point", // It keeps 2.0 as 2, which an integer field then shows.
];

export const oxigraphDataset = { open: openers["Oxigraph as a dataset"], without: OXIGRAPH };

export const oxigraphOverSparql = {
  open: openers["Oxigraph over SPARQL"],
  without: [
    ...OXIGRAPH,
    "a decimal of 20 digits", // Its decimals have 18 places, and it takes a longer one for no number.
    "a float that is no double", // It compares the float 0.1 as 0.10000000149.
  ],
};

export const jena = ({ open }) => ({
  open,
  without: [
    "a float that is no double", // It sorts the float 0.1 as 0.10000000149.
  ],
});

export const virtuoso = ({ open }) => ({
  open,
  without: [
    "a path of three steps", // Its compiler may take minutes over one, or give up.
    "a malformed literal", // It loads "x" as the integer 0.
    "a whole decimal with a point", // It keeps 2.0 as 2, which an integer field then shows.
    "a decimal that ends in zero", // It keeps 1.50 as 1.5, which a change that removes 1.50 does not name.
    "a year from -999 to -1", // It keeps -0044 as -044, which a change that removes -0044 does not name.
    "a decimal of 20 digits", // It rounds it.
    "a float that is no double", // It keeps 0.1 as 0.1000000014901161.
    "infinity", // It does not take INF for a number.
    "a letter whose upper case is two letters", // Its UCASE leaves ß as it is.
    "a letter with a special lower case", // Its LCASE knows no final sigma, and no dotted I.
  ],
});
