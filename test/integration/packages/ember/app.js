// The front end of the library in test/mu, in Ember Data with its stock adapter and serializer.
import Application from "@ember/application";
import { setOwner } from "@ember/owner";
import { consumeTag, createCache, createTag, dirtyTag, getValue } from "@glimmer/validator";
import { setupSignals } from "@warp-drive/core/configure";
import { JSONAPICache } from "@warp-drive/json-api";
import { useLegacyStore } from "@warp-drive/legacy";
import { JSONAPIAdapter } from "@warp-drive/legacy/adapter/json-api";
import Model, { attr, belongsTo, hasMany } from "@warp-drive/legacy/model";
import { JSONAPISerializer } from "@warp-drive/legacy/serializer/json-api";
import {
  BooleanTransform,
  DateTransform,
  NumberTransform,
  StringTransform,
} from "@warp-drive/legacy/serializer/transform";

setupSignals(() => ({
  createSignal: () => createTag(),
  consumeSignal: consumeTag,
  notifySignal: (tag) => dirtyTag(tag),
  createMemo(_object, _key, compute) {
    const cache = createCache(compute);
    return () => getValue(cache);
  },
  willSyncFlushWatchers: () => false,
}));

const MODELS = {
  book: Model.extend({
    uri: attr("string"),
    title: attr("string"),
    pages: attr("number"),
    inPrint: attr("boolean", { allowNull: true }),
    added: attr("date"),
    issued: attr("date"),
    keywords: attr(),
    author: belongsTo("agent", { async: true, inverse: "books", polymorphic: true, as: "book" }),
    topics: hasMany("topic", { async: true, inverse: null, polymorphic: true }),
  }),
  topic: Model.extend({ label: attr("string") }),
  agent: Model.extend({
    name: attr("string"),
    books: hasMany("book", { async: true, inverse: "author", as: "agent" }),
  }),
};
MODELS.genre = MODELS.topic.extend({});
MODELS.person = MODELS.agent.extend({ born: attr("date") });

/** A store of its own, as one browser tab has. */
export function openStore(host) {
  const owner = Application.extend({ autoboot: false })
    .create({ Resolver: { create: () => ({ resolve() {} }) } })
    .buildInstance();
  for (const [name, model] of Object.entries(MODELS)) owner.register(`model:${name}`, model);
  const transforms = {
    boolean: BooleanTransform,
    date: DateTransform,
    number: NumberTransform,
    string: StringTransform,
  };
  for (const [name, transform] of Object.entries(transforms)) owner.register(`transform:${name}`, transform);
  owner.register("adapter:application", JSONAPIAdapter.extend({ host }));
  owner.register("serializer:application", JSONAPISerializer.extend({}));
  const Store = useLegacyStore({ linksMode: false, legacyRequests: true, cache: JSONAPICache });
  const context = {};
  setOwner(context, owner);
  const store = new Store(context);
  owner.register("service:store", store, { instantiate: false });
  return store;
}
