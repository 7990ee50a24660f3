import { expect, test } from "vitest";
import { component, who } from "../guards/who.ts";

const choices = (count, branch) => `${Array.from({ length: count }, (_, at) => `props.is${at} ? ${branch(at)} : `).join("")}props.last`;
const page = (body) => ({ "Page.tsx": component(body) });

test("data that passes through many choices stays within the limits", () => {
  const steps = Array.from({ length: 30 }, (_, at) => `const v${at + 1} = v${at}[props.is${at} ? props.a${at} : props.b${at}];`);
  expect(who(page(`const v0 = props.data;\n${steps.join("\n")}\nreturn v30 && canEdit && <$0X />;`))).toBe("yes yes no");
});

test("a check that chooses among much data still decides", () => {
  expect(who(page(`const data = canEdit ? (${choices(40, (at) => `props.a${at}`)}) : null;\nreturn data && <$0X />;`))).toBe("yes yes no");
});

test("a check among much data is not lost", () => {
  const value = choices(40, (at) => (at === 30 ? "unknown(canEdit)" : `props.a${at}`));
  expect(who(page(`const data = ${value};\nreturn data && <$0X />;`))).toMatch(/depends$/);
});
