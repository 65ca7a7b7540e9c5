// A resource that one document names as a type and as its subtype.
import test from "ava";
import { defineMetatypes, fromDocument } from "metatype-jsonapi";

const metatypes = defineMetatypes(
  {
    base: "urn:x:",
    vocab: "urn:v:",
    types: {
      people: { properties: { boss: { to: "people" } } },
      staff: { extends: "people", base: "urn:x:people/", properties: { pay: { type: "integer" } } },
    },
  },
  { types: { staff: { incoming: { except: ["pay"] } } } },
);
const paid = (type, members) => ({ type, id: "1", ...members, attributes: { pay: 9 } });
const underStaff = { relationships: { boss: { data: { type: "staff", id: "1" } } } };

for (const as of ["create", "update"]) {
  test(`in a request to ${as}, a link to the resource itself cannot change its type or bring in fields`, (t) => {
    const read = (members) => fromDocument(metatypes, { data: members }, { as, type: "people" });
    t.is(read({ type: "people", id: "1", ...underStaff }).data.type, "people");
    t.like(t.throws(() => read(paid("people", underStaff))).errors, [{ code: "unknown-field" }]);
  });
}

for (const [title, data] of [
  ["a later copy", [paid("people"), paid("staff")]],
  ["an earlier copy", [paid("staff"), paid("people")]],
  ["an earlier link", [{ type: "people", id: "2", ...underStaff }, paid("people")]],
]) {
  test(`a subtype's deny list holds when ${title} names the subtype`, (t) => {
    t.deepEqual(fromDocument(metatypes, { data }).data[1], { id: "urn:x:people/1", type: "staff" });
  });
}
