// A real Feathers app on loopback, for the tests of the hook.
import { jsonapi } from "metatype-jsonapi/feathers";
import { callerOf, listen, MEDIA_TYPE } from "../support/http.js";
import { load } from "./packages/load.js";

const { feathers } = load("@feathersjs/feathers");

export const transports = {
  koa() {
    const { koa, rest, bodyParser, errorHandler } = load("@feathersjs/koa");
    const app = koa(feathers()).use(errorHandler()).use(bodyParser()).configure(rest());
    return { app, listener: () => app.callback() };
  },
  express() {
    const express = load("@feathersjs/express");
    const app = express(feathers()).use(express.json({ type: ["application/json", MEDIA_TYPE] }));
    app.configure(express.rest({ formatter: (_, res) => res.end(JSON.stringify(res.data)) }));
    return { app, listener: () => app };
  },
};

export async function start(t, services, register, transport = "koa") {
  const { app, listener } = transports[transport]();
  for (const [path, service] of Object.entries(services)) app.use(path, service);
  register(app);
  return { app, call: callerOf(await listen(t, listener())) };
}

export const globally = (options) => (app) => app.hooks({ around: { all: [jsonapi(options)] } });
