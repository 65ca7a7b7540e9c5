import test from "ava";
import { openers } from "../support/stores.js";
import { sparqlGuards } from "./sparql-guards.js";
import { sparqlLists } from "./sparql-lists.js";
import { sparqlReads } from "./sparql-reads.js";
import { sparqlWrites } from "./sparql-writes.js";

const open = openers["SPARQL with labels that do not last"];

sparqlReads(test.serial, "Oxigraph", open);
sparqlGuards(test.serial, "Oxigraph", open);
sparqlLists(test.serial, "Oxigraph", open);
sparqlWrites(test.serial, "Oxigraph", open, ["nodeID://b10000"]);
