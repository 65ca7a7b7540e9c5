// Metatypes from decorated classes. The decorators work as standard ones and under `experimentalDecorators`.
import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { hookResult, isNearMiss } from "../../jsonapi/typos.ts";
import type { AttributeDescription, ValueTypeName } from "../../metatype/description.ts";
import { isReservedKey } from "../../metatype/records.ts";
import { refusePromise } from "../assemble.ts";
import {
  ancestryOf,
  declarationsOf,
  declareField,
  type FieldDecorator,
  type RelationshipOptions,
  type ResourceClass,
  type ResourceOptions,
} from "./declarations.ts";
import { typeNameOf } from "./from-classes.ts";

export type { FieldDecorator } from "./declarations.ts";
export { fromClasses } from "./from-classes.ts";

type AttributeOptions = Omit<AttributeDescription, "type" | "to" | "in">;

/**
 * Makes a class the record of a JSON:API type. If a superclass is one too, the type extends that one's.
 *
 * @example
 * ```ts
 * @resource("people", { class: "https://schema.org/Person" })
 * class Person {}
 * console.log(fromClasses([Person]).description.types.people.class); // → https://schema.org/Person
 * ```
 */
export function resource(
  type: string,
  options: ResourceOptions = {},
): (target: ResourceClass, context?: ClassDecoratorContext) => void {
  refusePromise(options, "options");
  return (target) => {
    declarationsOf(target).resource = { name: type, options };
  };
}

/**
 * Marks the field that holds the id, if it is not `id`. Several make a composite id.
 *
 * @example
 * ```ts
 * @resource("tags")
 * class Tag {
 *   @id() slug = "rdf";
 * }
 * console.log(toResource(fromClasses([Tag]), new Tag())); // → { type: 'tags', id: 'rdf' }
 * ```
 */
export function id(): FieldDecorator {
  return declareField({ kind: "id" });
}

/**
 * Marks an attribute. On a getter, it is computed.
 *
 * @example
 * ```ts
 * @resource("people")
 * class Person {
 *   @attribute("string", { name: "full-name" }) name = "Ada";
 * }
 * console.log(toResource(fromClasses([Person]), new Person()).attributes); // → { 'full-name': 'Ada' }
 * ```
 */
export function attribute(type: ValueTypeName, options?: AttributeOptions): FieldDecorator {
  refusePromise(options, "options");
  return declareField({ kind: "attribute", options: { ...options, type } });
}

/**
 * Marks a relationship. Its targets come from a function, so that classes can name each other.
 *
 * @example
 * ```ts
 * @resource("people")
 * class Person {
 *   @relationship(() => Person, { many: true }) friends?: Person[];
 * }
 * console.log(fromClasses([Person]).description.types.people.properties.friends.to); // → [ 'people' ]
 * ```
 */
export function relationship(
  targets: () => ResourceClass | readonly ResourceClass[],
  options: RelationshipOptions = {},
): FieldDecorator {
  refusePromise(options, "options");
  return declareField({ kind: "relationship", targets: () => hookResult(targets(), "targets"), options });
}

/**
 * Marks a member of the resource's `meta`.
 *
 * @example
 * ```ts
 * @resource("notes")
 * class Note {
 *   @meta("integer") revision = 3;
 * }
 * console.log(toResource(fromClasses([Note]), new Note()).meta); // → { revision: 3 }
 * ```
 */
export function meta(type: ValueTypeName = "json", options?: AttributeOptions): FieldDecorator {
  refusePromise(options, "options");
  return declareField({ kind: "attribute", options: { ...options, type, in: "meta" } });
}

/**
 * Marks a member of the resource's `links`. The field holds its URL.
 *
 * @example
 * ```ts
 * @resource("notes")
 * class Note {
 *   @link() print = "https://example.org/1.pdf";
 * }
 * console.log(toResource(fromClasses([Note]), new Note()).links); // → { print: 'https://example.org/1.pdf' }
 * ```
 */
export function link(options?: AttributeOptions): FieldDecorator {
  refusePromise(options, "options");
  return declareField({ kind: "attribute", options: { ...options, type: "string", in: "links" } });
}

/** The fields of an instance, without its methods. */
type Fields<Instance> = {
  [Key in keyof Instance as Instance[Key] extends (...parameters: never) => unknown ? never : Key]?: Instance[Key];
};

/**
 * Makes an instance with its type and these fields.
 *
 * @example
 * ```ts
 * @resource("people")
 * class Person {
 *   @attribute("string") name?: string;
 * }
 * console.log(create(Person, { name: "Ada" }).type); // → people
 * ```
 */
export function create<Instance extends object>(
  owner: new () => Instance,
  fields: NoInfer<Fields<Instance>>,
): Instance {
  const instance = new owner();
  Reflect.set(instance, "type", typeNameOf(owner));
  checkFields(owner, instance, fields);
  return Object.assign(instance, fields);
}

/** Refuses a promise, and a key that the instance lacks and that is nearly a decorated field's. */
function checkFields(owner: ResourceClass, instance: object, fields: object | undefined): void {
  refusePromise(fields, "fields");
  const declared = ancestryOf(owner).flatMap((each) => [...declarationsOf(each).fields.keys()]);
  for (const [key, value] of Object.entries(fields ?? {})) {
    if (declared.includes(key)) {
      refusePromise(value, key);
    } else if (!(key in instance) && !isReservedKey(key)) {
      const meant = declared.find((each) => isNearMiss(key, each));
      if (meant !== undefined)
        fail("invalid-option", `${owner.name} has no field ${show(key)}. Did you mean ${show(meant)}?`, {
          parameter: key,
        });
    }
  }
}
