// What the decorators note on a class. It is kept on the class itself, so there is no registry.
import { fail } from "../../jsonapi/error.ts";
import { isObject } from "../../jsonapi/json.ts";
import type { AttributeDescription, RelationshipDescription, TypeDescription } from "../../metatype/description.ts";

/** A class of records. Its constructor must work with no arguments. */
export type ResourceClass<Instance extends object = object> = abstract new () => Instance;

/** The options of `@resource`. */
export type ResourceOptions = Omit<TypeDescription, "properties" | "extends" | "idKey">;

/** The options of `@relationship`. */
export interface RelationshipOptions extends Omit<RelationshipDescription, "to" | "type"> {
  /** The field of the target that points back here. The two then share one predicate, in opposite directions. */
  inverseOf?: string;
}

/** One decorated field. */
export type DecoratedField =
  | { kind: "id" }
  | { kind: "attribute"; options: AttributeDescription }
  | { kind: "relationship"; targets: () => ResourceClass | readonly ResourceClass[]; options: RelationshipOptions };

interface ClassDeclarations {
  resource?: { name: string; options: ResourceOptions };
  readonly fields: Map<string, DecoratedField>;
}

const DECLARATIONS = Symbol.for("metatype-jsonapi.declarations");

/** What is declared on this very class. */
export function declarationsOf(owner: object): ClassDeclarations {
  if (!Object.hasOwn(owner, DECLARATIONS)) Object.defineProperty(owner, DECLARATIONS, { value: { fields: new Map() } });
  return Reflect.get(owner, DECLARATIONS);
}

/** Decorates a field or a getter, as a standard decorator or under `experimentalDecorators`. */
export interface FieldDecorator {
  (
    value: unknown,
    context: ClassFieldDecoratorContext | ClassGetterDecoratorContext | ClassAccessorDecoratorContext,
  ): void;
  (prototype: object, key: string, descriptor?: PropertyDescriptor): void;
}

/** Notes a field on the class of an instance or of a prototype. */
function declareOn(object: unknown, key: string, field: DecoratedField): void {
  if (isObject(object)) declarationsOf(object.constructor).fields.set(key, field);
}

/** Makes the decorator that declares a field. */
export function declareField(field: DecoratedField): FieldDecorator {
  return (
    target: unknown,
    context: string | ClassFieldDecoratorContext | ClassGetterDecoratorContext | ClassAccessorDecoratorContext,
  ): void => {
    const key = typeof context === "object" ? context.name : context;
    const hidden = typeof context === "object" ? context.static || context.private : typeof target === "function";
    if (typeof key !== "string" || hidden)
      fail("invalid-description", `${String(key)} is static, private or a symbol, so it cannot be a field.`, "");
    if (typeof context === "string") {
      declareOn(target, key, field);
      return;
    }
    // Without `Symbol.metadata`, a standard decorator first meets its class when an instance is made. `fromClasses` makes one.
    context.addInitializer(function (this: unknown) {
      declareOn(this, key, field);
    });
  };
}

/** A class and its superclasses, nearest first. */
export function ancestryOf(owner: ResourceClass): ResourceClass[] {
  const ancestry = [owner];
  for (const each of ancestry)
    if (Object.getPrototypeOf(each) !== Function.prototype) ancestry.push(Object.getPrototypeOf(each));
  return ancestry;
}
