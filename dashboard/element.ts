type Child = Node | string | false | undefined | Child[];
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<Omit<HTMLElementTagNameMap[Tag], "style" | "innerHTML" | "outerHTML">>;

const nodesOf = (children: Child[]): (Node | string)[] =>
  children.flatMap((child) => (Array.isArray(child) ? nodesOf(child) : child || []));

/** Builds an element. Strings become text, never markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(Object.assign(document.createElement(tag), properties), ...children);
}

export function fill<E extends HTMLElement>(element: E, ...children: Child[]): E {
  element.replaceChildren(...nodesOf(children));
  return element;
}

export const code = (text: string): HTMLElement => h("code", {}, text);

/** Lines break after a folder rather than inside a name. */
export const pathText = (path: string): HTMLElement =>
  h(
    "span",
    {},
    path.split(/(?<=\/)/).map((part) => [part, h("wbr", {})]),
  );

export const count = (amount: number, noun: string): string => `${amount.toLocaleString("en-US")} ${noun}${amount === 1 ? "" : "s"}`;

const SHOWN_AT_ONCE = 50;

/** A list that draws its first items, and more on request. */
export function longList<Item>(className: string, items: readonly Item[], draw: (item: Item) => HTMLLIElement): HTMLElement {
  const list = h("ul", { className });
  const showMore = (): void => {
    list.append(...items.slice(list.children.length, Math.max(SHOWN_AT_ONCE, list.children.length * 4)).map(draw));
    more.textContent = `Show more (${items.length - list.children.length} left)`;
    if (list.children.length === items.length) more.remove();
  };
  const more = h("button", { className: "link", onclick: showMore });
  const box = h("div", {}, list, more);
  showMore();
  return box;
}
