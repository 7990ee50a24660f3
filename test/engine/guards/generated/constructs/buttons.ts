import { verdict } from "./results.ts";

export const PLAIN_BUTTON = { "a button": ({ id }) => `<button id="${id()}" />` };

const button = ({ define }, props, body) => define("Button", (name) => `function ${name}({ ${props}, ...rest }) {\n${body}\n}`);
export const tooltipButton = (tools) =>
  button(tools, "disabledTooltip", "return <button {...rest} disabled={!!disabledTooltip} title={disabledTooltip} />;");

export const elements = {
  disabled: ({ id, when }) => `<button id="${id()}" disabled={!${when()}} />`,
  "a disabled fieldset": ({ id, when }) => `<fieldset disabled={!${when()}}><button id="${id()}" /></fieldset>`,
  "disabled, passed on": (tools) =>
    `<${button(tools, "tone", "return <button {...rest} />;")} id="${tools.id()}" disabled={!${tools.when()}} />`,
  "a tooltip that disables": (tools) =>
    `<${tooltipButton(tools)} id="${tools.id()}" disabledTooltip={${tools.when()} ? undefined : "Ask an owner."} />`,
  "a tooltip from a result's error": (tools) =>
    `<${tooltipButton(tools)} id="${tools.id()}" disabledTooltip={${verdict(tools)}.error || undefined} />`,
  "a tooltip that swaps the button for a likeness"(tools) {
    const likeness = '<div id={rest.id} className="cursor-not-allowed" title={disabledTooltip} />';
    const Button = button(tools, "disabledTooltip", `if (disabledTooltip) return ${likeness};\nreturn <button {...rest} />;`);
    return `<${Button} id="${tools.id()}" onClick={() => {}} disabledTooltip={!${tools.when()} && "Ask an owner."} />`;
  },
  "a tooltip that does not disable": (tools) =>
    `<${button(tools, "hint", "return <button {...rest} title={hint} />;")} id="${tools.id()}" hint={${tools.when()} ? undefined : "Ask an owner."} />`,
  "a button that its token hides": (tools) =>
    `<${button(tools, "need", "return useHasAccess(need) ? <button {...rest} /> : null;")} id="${tools.id()}" need="${tools.token}" />`,
  "a button that its token disables": (tools) =>
    `<${button(tools, "need", "return <button {...rest} disabled={!useHasAccess(need)} />;")} id="${tools.id()}" need="${tools.token}" />`,
  "a button on a button"(tools) {
    const Outer = button(tools, "locked", `return <${tooltipButton(tools)} {...rest} disabledTooltip={locked ? "Locked." : undefined} />;`);
    return `<${Outer} id="${tools.id()}" locked={!${tools.when()}} />`;
  },
};
