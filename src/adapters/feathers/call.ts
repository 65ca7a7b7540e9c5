// One call of the hook: its options, its context, and what they tell of the service.
import type { ErrorObject } from "../../jsonapi/document.ts";
import { isObject, type Members, membersOf } from "../../jsonapi/json.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import type { Naming } from "../../metatype/description.ts";
import type { Model, Type } from "../../metatype/model.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { isSequelizeModel, type SequelizeModel } from "../sequelize/typings.ts";
import type { PlainShape } from "./plain.ts";

/** The options of `jsonapi`. */
export interface FeathersOptions {
  /** Without them, and for a service that they have no type for, every key of an object is an attribute. */
  metatypes?: Metatypes;
  /** The service's type. By default its path or its Sequelize model tells, or else it is the service's name. */
  type?: string;
  /** The key that holds a plain object's id. By default the service's id field; an object with none gets a hash of its content. */
  identifierKey?: string;
  /** The key that holds an object's type. */
  typeKey?: string;
  /** How a plain object's keys are spelled on the wire. */
  naming?: Naming;
  /**
   * With `metatypes`: turns `sort`, `page` and `filter` into the service's query, loads what `include` names, and
   * stores to-many relationships. By default it is on for a database adapter, and off for a service of your own.
   */
  translate?: boolean;
  /** What stands before a service's path in links. By default they are relative. */
  baseUrl?: string;
  /** Shows the message of an unexpected error. For development. */
  expose?: boolean;
  /** Hears of what could not be written. A promise that it gives is awaited. */
  onWarning?: (warning: ErrorObject) => void;
}

/** What the hook uses of a Feathers hook context. */
export interface FeathersContext {
  readonly type?: string | null;
  readonly method: string;
  readonly path: string;
  readonly service: object;
  readonly app?: object;
  readonly id?: unknown;
  params: { provider?: string; query?: Members; route?: Members };
  data?: unknown;
  result?: unknown;
  dispatch?: unknown;
  error?: unknown;
  event?: string | null;
  http?: { status?: number; headers?: { [name: string]: string | string[] } };
}

/** The rows of one type, and their Sequelize model if they have one. */
export interface Table {
  readonly type: Type;
  readonly sequelizeModel: SequelizeModel | undefined;
}

/** One call of the hook. */
export interface HookCall {
  readonly context: FeathersContext;
  readonly options: FeathersOptions;
  /** The parameters and the query as the caller sent them, before other hooks added to them. */
  readonly params: Members;
  readonly query: Members;
  readonly shape: PlainShape;
  /** The metatypes, if they have a type for this service. Its name is the shape's. */
  readonly metatypes: Metatypes<LooseShapes> | undefined;
  /** The service's rows, if the hook translates for it. */
  readonly table: Table | undefined;
}

/** A member of an object, a class or a function whose shape is not known. */
export function memberOf(owner: unknown, name: string | symbol): unknown {
  return isObject(owner) || typeof owner === "function" ? Reflect.get(owner, name) : undefined;
}

/** One of the options that a database adapter was made with. */
export function settingOf(service: object, name: string): unknown {
  return memberOf(memberOf(service, "options"), name);
}

/** The Sequelize model of a service, if it has one. */
export function sequelizeModelOf(service: object): SequelizeModel | undefined {
  const model = settingOf(service, "Model");
  return isSequelizeModel(model) ? model : undefined;
}

/** True for a call that writes nothing. */
export function isRead({ context }: HookCall): boolean {
  return context.method === "find" || context.method === "get";
}

function lastSegment(path: string): string {
  return path.split("/").findLast((segment) => !segment.startsWith(":")) ?? path;
}

/** The type that a service's model or its path names. */
export function typeOfService(model: Model, path: string, service: object): string | undefined {
  const rowClass = settingOf(service, "Model");
  const instance = typeof rowClass === "function" ? Object.create(rowClass.prototype) : undefined;
  const byModel = instance && typeof model.typeOf === "function" ? model.typeOf(instance) : undefined;
  return byModel ?? model.byPath.get(path)?.name ?? model.types.get(lastSegment(path))?.name;
}

/** Works out what the hook knows of the service that is called. */
export function createCall(context: FeathersContext, options: FeathersOptions, params: Members): HookCall {
  const { path, service } = context;
  const model = options.metatypes && modelOf(options.metatypes);
  const declared = options.type ?? (model && typeOfService(model, path, service));
  const id = memberOf(service, "id");
  const serviceName = settingOf(service, "name");
  const name = declared ?? (typeof serviceName === "string" ? serviceName : lastSegment(path));
  const idKey = options.identifierKey ?? (typeof id === "string" ? id : "id");
  // The hook hands records from one mapper to another, and never looks at their static types.
  const metatypes = declared === undefined ? undefined : (options.metatypes as Metatypes<LooseShapes> | undefined);
  // Each database adapter has `_find`, and obeys Feathers' query syntax. Another service may have a syntax of its own.
  const translates = options.translate ?? typeof memberOf(service, "_find") === "function";
  const type = model && metatypes && translates ? model.types.get(name) : undefined;
  return {
    context,
    options,
    params,
    query: membersOf(params.query),
    shape: { name, idKey, typeKey: options.typeKey, naming: options.naming },
    metatypes,
    table: type && { type, sequelizeModel: sequelizeModelOf(service) },
  };
}
