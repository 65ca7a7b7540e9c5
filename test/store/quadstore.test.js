import test from "ava";
import { ClassicLevel } from "classic-level";
import { rdfjsStore } from "metatype-jsonapi/store";
import { DataFactory, Parser } from "n3";
import { Quadstore } from "quadstore";
import { folder } from "../support/command.js";
import { openers } from "../support/stores.js";

test("a read of quadstore leaves no cursor open", async (t) => {
  const backend = new ClassicLevel(folder(t));
  const source = new Quadstore({ backend, dataFactory: DataFactory });
  await source.open();
  t.teardown(() => source.close());
  await source.multiPut(new Parser().parse('<urn:a> <urn:p> "x".'));
  const counts = { attachResource: 0, detachResource: 0 };
  for (const name of Object.keys(counts)) {
    const method = backend[name].bind(backend);
    backend[name] = (cursor) => method(cursor, counts[name]++);
  }
  t.is((await rdfjsStore(source).read([DataFactory.namedNode("urn:a")], [])).length, 1);
  t.true(counts.attachResource > 0);
  t.is(counts.detachResource, counts.attachResource);
});

test("quadstore keeps equal numbers of two datatypes apart", async (t) => {
  const [plain, short] = new Parser().parse('<urn:a> <urn:p> 7, "7"^^<http://www.w3.org/2001/XMLSchema#short>.');
  const { store, dump } = await openers.quadstore(t, [plain]);
  await store.write({ remove: [], add: [short] });
  t.is((await dump()).length, 2);
  await store.write({ remove: [plain], add: [] });
  t.deepEqual(await dump(), [short]);
});
