import test from "ava";
import { defineMetatypes, fromDocument, toDocument } from "metatype-jsonapi";

const EX = "https://example.org/";
const metatypes = defineMetatypes({
  base: EX,
  types: {
    tickets: { properties: { seat: { to: "seats" } } },
    seats: { idKey: ["row", "place"], properties: { row: { type: "integer" }, place: { type: "string" } } },
  },
});

const ticketFor = (seat) => ({ data: { type: "tickets", id: "1", relationships: { seat: { data: seat } } } });

for (const id of ["7,b", `${EX}seats/7,b`]) {
  test(`the id ${id} is split into its parts, in a resource and in a link`, (t) => {
    const seat = { id: `${EX}seats/7,b`, type: "seats", row: 7, place: "b" };
    t.deepEqual(fromDocument(metatypes, { data: { type: "seats", id } }).data, seat);
    t.deepEqual(fromDocument(metatypes, ticketFor({ type: "seats", id })).data.seat, seat);
  });
}

test("the meta of a link comes back, whatever is escaped in the id", (t) => {
  for (const id of ["7,b", "7,a%2Cb", "7,50%"]) {
    const { data } = fromDocument(metatypes, ticketFor({ type: "seats", id, meta: { paid: true } }));
    t.deepEqual(toDocument(metatypes, data).data.relationships.seat.data.meta, { paid: true });
  }
});
