import { renderToStaticMarkup } from "react-dom/server";
import { expect, test } from "vitest";
import { AccessGate, AccessProvider, useAccess, useHasAccess } from "../../runtime/react.tsx";

const SUPPORT = ["ui:billing", "!ui:billing:refund"];
const MIXED = ["ui:billing", "ui:billing:refund"];
const render = (children, props = {}) =>
  renderToStaticMarkup(
    <AccessProvider grants={SUPPORT} {...props}>
      {children}
    </AccessProvider>,
  );
const Show = ({ hook }) => String(hook());

test.each([
  [{ resource: "ui:billing:export" }, "shown"],
  [{ resource: "ui:billing:refund" }, ""],
  [{ resource: "ui:billing:refund", fallback: "ask finance" }, "ask finance"],
  [{ resource: MIXED }, ""],
  [{ resource: MIXED, mode: "any" }, "shown"],
  [{ resource: undefined }, ""],
])("a gate with %j renders %j", (props, html) => {
  expect(render(<AccessGate {...props}>shown</AccessGate>)).toBe(html);
});

test("useHasAccess wants any of a list unless told otherwise", () => {
  expect(render(<Show hook={() => [useHasAccess(MIXED), useHasAccess(MIXED, "all"), useHasAccess("ui:team")]} />)).toBe("true,false,false");
});

test("hasAccess can be taken out of its object and handed to a list method", () => {
  expect(render(<Show hook={() => MIXED.filter(useAccess().hasAccess)} />)).toBe("ui:billing");
});

test("the provider takes a grammar, and the nearest provider answers", () => {
  const gate = <AccessGate resource="billing.refund">shown</AccessGate>;
  const dotted = { grants: ["billing"], grammar: { separator: "." } };
  expect(render(gate, dotted)).toBe("shown");
  expect(render(<AccessProvider grants={[]}>{gate}</AccessProvider>, dotted)).toBe("");
});

test("mistakes are loud instead of opening a gate", () => {
  expect(() => renderToStaticMarkup(<AccessGate resource="ui:billing" />)).toThrow(/no <AccessProvider/);
  expect(() => render(null, { grants: ["ui", "!ui:"] })).toThrow(/Malformed grant/);
  expect(() => render(<AccessGate resource={MIXED} mode="every" />)).toThrow(/Unknown mode "every"/);
});
