import { expect, test } from "vitest";
import { Store } from "../../../engine/base/store.ts";

/** A store over some inputs, with a log of the queries that ran. */
function setUp(inputs) {
  const store = new Store();
  const ran = [];
  return {
    store,
    read: (name) => (store.read(name), inputs[name]),
    write(name, value) {
      inputs[name] = value;
      store.changed([name]);
    },
    query: (key, compute, equals?) => store.query(key, () => (ran.push(key), compute()), equals),
    ran: () => ran.splice(0),
  };
}

test("a result outlives a change to what it did not read", () => {
  const { read, write, query, ran } = setUp({ a: 1, b: 2 });
  const double = () => query("double", () => read("a") * 2);
  double();
  write("b", 3);
  expect([double(), ran()]).toEqual([2, ["double"]]);
  write("a", 5);
  expect([double(), ran()]).toEqual([10, ["double"]]);
});

test("a change stops at a result that comes out equal", () => {
  const { read, write, query, ran } = setUp({ a: 1 });
  const label = () => query("label", () => (query("odd", () => read("a") % 2, Object.is) ? "odd" : "even"));
  label();
  ran();
  write("a", 3);
  expect([label(), ran()]).toEqual(["odd", ["odd"]]);
  write("a", 4);
  expect([label(), ran()]).toEqual(["even", ["odd", "label"]]);
});

test("a branch that is no longer taken is not computed again", () => {
  const { read, write, query, ran } = setUp({ on: true, a: 1 });
  const outer = () => query("outer", () => read("on") && query("inner", () => read("a"), Object.is));
  outer();
  ran();
  write("a", 2);
  write("on", false);
  expect([outer(), ran()]).toEqual([false, ["outer"]]);
});

test("whoever uses a lazy object depends on all that it has read", () => {
  const { store, read, write, query } = setUp({ a: 1 });
  const lazy = () =>
    query("lazy", () => {
      const record = store.recorder();
      let known;
      return () => (known ??= record(() => read("a")));
    });
  const user = (key) => query(key, () => lazy()());
  expect([user("first"), user("second")]).toEqual([1, 1]);
  write("a", 2);
  expect([user("second"), user("first")]).toEqual([2, 2]);
});

test("a query that catches an error depends on what caused it", () => {
  const { read, write, query } = setUp({ text: "{" });
  const parsed = () =>
    query("safe", () => {
      try {
        return query("parsed", () => JSON.parse(read("text")), Object.is);
      } catch {
        return "broken";
      }
    });
  const after = (text) => (write("text", text), parsed());
  expect([parsed(), after("1"), after("["), after("2")]).toEqual(["broken", 1, "broken", 2]);
});

test("what is observed is looked at after each change, and counts only when it differs", () => {
  const { store, write, query, ran } = setUp({});
  let outside = 1;
  const seen = () => query("seen", () => store.observe("outside", () => outside));
  seen();
  write("other", 0);
  expect([seen(), ran()]).toEqual([1, ["seen"]]);
  outside = 2;
  write("other", 0);
  expect(seen()).toBe(2);
});

test("a volatile result lasts until any input changes", () => {
  const { store, write } = setUp({});
  const made = () => store.volatile("made", () => ({}));
  const first = made();
  expect(made()).toBe(first);
  write("other", 0);
  expect(made()).not.toBe(first);
});

test("a result that is long unused is dropped, and one in use is not", () => {
  const { write, query, ran } = setUp({});
  query("idle", () => 0);
  for (let count = 0; count < 2_000; count++) {
    write("other", count);
    query("busy", () => 0);
  }
  query("idle", () => 0);
  expect(ran()).toEqual(["idle", "busy", "idle"]);
});

test("a query that asks for itself fails at once", () => {
  const { query } = setUp({});
  const loop = () => query("loop", loop);
  expect(loop).toThrow("The query loop asks for itself.");
});
