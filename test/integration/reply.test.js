import test from "ava";
import { toErrorDocument, toReply } from "metatype-jsonapi";
import { callerOf, listen, MEDIA_TYPE } from "../support/http.js";
import { load } from "./packages/load.js";

const Koa = load("koa");
const hosts = {
  "node:http": (reply) => (_, res) => reply.send(res),
  Express: (reply) => load("express")().use((_, res) => reply.send(res)),
  Koa: (reply) => new (Koa.default ?? Koa)().use((ctx) => reply.send(ctx)).callback(),
};

for (const [name, host] of Object.entries(hosts)) {
  test(`${name} sends a reply in one line, with its status and no charset`, async (t) => {
    const document = toErrorDocument({ status: 422, detail: "Zoë" }, { jsonapi: { profile: ["urn:p"] } });
    const call = callerOf(await listen(t, host(toReply(document))));
    t.like(await call("GET /"), {
      status: 422,
      headers: { "content-type": `${MEDIA_TYPE};profile="urn:p"` },
      document,
    });
  });
}
