import { h } from "./element.ts";

/** What a grid shows. Row -1 is the header; column 0 holds each row's name. */
export interface GridModel<Item> {
  label: string;
  columns: number;
  header: HTMLElement;
  /** A row that holds only its first cell. Each cell is, or holds, one element with tabindex -1. */
  drawRow(item: Item): HTMLElement;
  drawCell(item: Item, column: number): HTMLElement;
  /** Brings a drawn cell up to date. */
  paint(cell: HTMLElement, item: Item, column: number): void;
  select(item: Item | undefined, column: number): void;
  /** Returns true when it has used the key. */
  press(event: KeyboardEvent, item: Item, column: number): boolean;
}

/** As in style.css. */
const ROW_HEIGHT = 32;
const COLUMN_WIDTH = 88;
const SPARE = 3;
/** Up to here every cell is drawn, so that printing and the browser's own search see them all. */
const MAX_CELLS_DRAWN = 3000;

const controlOf = (cell: Element | undefined): HTMLElement | null | undefined =>
  cell?.hasAttribute("tabindex") ? (cell as HTMLElement) : cell?.querySelector("[tabindex]");

const columnOf = (cell: Element): number => Number(cell.ariaColIndex ?? 1) - 1;

/** The indexes from `first` to before `end` that exist, and the active one, which may hold the focus. */
function wantedOf(first: number, end: number, [low, high]: [number, number], active: number): Set<number> {
  const from = Math.max(first, low);
  const inView = Array.from({ length: Math.min(end, high) - from }, (_, index) => from + index);
  return new Set([...inView, ...(active >= low && active < high ? [active] : [])].sort((a, b) => a - b));
}

/** A table that draws only the cells in view. It is one tab stop, and the arrow keys move within it. */
export class Grid<Item> {
  readonly element: HTMLElement;
  private readonly model: GridModel<Item>;
  private readonly body = h("div", { className: "rows", role: "rowgroup" });
  private readonly drawn = new Map<number, HTMLElement>();
  private items: Item[] = [];
  private active = { row: 0, column: 0 };
  private tabStop?: HTMLElement | null;

  constructor(model: GridModel<Item>) {
    this.model = model;
    this.element = h("div", { className: "grid", role: "treegrid", ariaLabel: model.label, tabIndex: -1 }, model.header, this.body);
    this.element.ariaColCount = String(model.columns);
    model.header.ariaRowIndex = "1";
    [...model.header.children].forEach((cell, column) => (cell.ariaColIndex = String(column + 1)));
    this.element.addEventListener("scroll", () => this.drawRows());
    this.element.addEventListener("focusin", ({ target }) => this.follow(target as HTMLElement));
    // Safari does not focus a checkbox or a button that is clicked.
    this.element.addEventListener("click", ({ target }) => this.follow(target as HTMLElement), true);
    this.element.addEventListener("keydown", (event) => this.press(event));
    new ResizeObserver(() => this.drawRows()).observe(this.element);
  }

  show(items: Item[]): void {
    const hadFocus = this.element.contains(document.activeElement);
    if (this.active.row >= 0 || !this.items.length) this.active.row = Math.max(items.indexOf(this.items[this.active.row]!), 0);
    this.items = items;
    this.element.ariaRowCount = String(items.length + 1);
    this.body.style.height = `${items.length * ROW_HEIGHT}px`;
    this.body.replaceChildren();
    this.drawn.clear();
    this.drawRows();
    this.moveTabStop();
    if (hadFocus) this.tabStop?.focus({ preventScroll: true });
  }

  repaint(): void {
    for (const [row, element] of this.drawn) {
      for (const cell of [...element.children].slice(1)) this.model.paint(cell as HTMLElement, this.items[row]!, columnOf(cell));
    }
  }

  focus(item: Item | undefined = this.items[Math.max(this.active.row, 0)]): void {
    this.moveTo(this.items.indexOf(item!), this.active.column);
  }

  private drawRows(): void {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.element;
    const spare = this.items.length * this.model.columns <= MAX_CELLS_DRAWN ? Infinity : SPARE;
    const [top, bottom] = [Math.floor(scrollTop / ROW_HEIGHT), Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT)];
    const rows = wantedOf(top - spare, bottom + spare, [0, this.items.length], this.active.row);
    const room = clientWidth - this.model.header.children[0]!.clientWidth;
    const [left, right] = [1 + Math.floor(scrollLeft / COLUMN_WIDTH), 1 + Math.ceil((scrollLeft + room) / COLUMN_WIDTH)];
    const columns = wantedOf(left - spare, right + spare, [1, this.model.columns], this.active.column);

    for (const [row, element] of this.drawn) {
      if (rows.has(row)) continue;
      element.remove();
      this.drawn.delete(row);
    }
    let next: HTMLElement | null = null;
    for (const row of [...rows].reverse()) {
      if (!this.drawn.has(row)) {
        const element = this.model.drawRow(this.items[row]!);
        element.style.top = `${row * ROW_HEIGHT}px`;
        element.ariaRowIndex = String(row + 2);
        this.drawn.set(row, this.body.insertBefore(element, next));
      }
      next = this.drawn.get(row)!;
      this.drawCells(next, this.items[row]!, columns);
    }
  }

  private drawCells(row: HTMLElement, item: Item, columns: Set<number>): void {
    for (const cell of [...row.children].slice(1)) if (!columns.has(columnOf(cell))) cell.remove();
    let last = row.children[0]!;
    for (const column of columns) {
      if (!last.nextElementSibling || columnOf(last.nextElementSibling) !== column) {
        const cell = this.model.drawCell(item, column);
        cell.ariaColIndex = cell.style.gridColumn = String(column + 1);
        this.model.paint(cell, item, column);
        last.after(cell);
      }
      last = last.nextElementSibling!;
    }
  }

  private moveTabStop(): void {
    const { row, column } = this.active;
    if (this.tabStop) this.tabStop.tabIndex = -1;
    this.tabStop = controlOf([...(this.drawn.get(row) ?? this.model.header).children].find((cell) => columnOf(cell) === column));
    if (this.tabStop) this.tabStop.tabIndex = 0;
    for (const [index, element] of this.drawn) element.ariaSelected = index === row ? "true" : null;
  }

  private follow(target: HTMLElement): void {
    const row = target.closest("[role=row]");
    if (!row) return;
    this.active = { row: Number(row.ariaRowIndex) - 2, column: columnOf(target.closest("[role=row] > *") ?? row) };
    this.moveTabStop();
    this.model.select(this.items[this.active.row], this.active.column);
  }

  private moveTo(row: number, column: number): void {
    const within = (value: number, low: number, high: number): number => Math.max(low, Math.min(value, high));
    this.active = { row: within(row, -1, this.items.length - 1), column: within(column, 0, this.model.columns - 1) };
    this.drawRows();
    this.moveTabStop();
    this.tabStop?.focus({ preventScroll: true });

    // The header and the first column stay in place, so the browser's own scrolling would leave the cell beneath them.
    const cell = this.tabStop?.closest("[role=row] > *");
    if (!cell) return;
    const [box, frame] = [cell.getBoundingClientRect(), this.element.getBoundingClientRect()];
    const corner = this.model.header.children[0]!.getBoundingClientRect();
    const overshoot = (before: number, after: number): number => (before < 0 ? before : Math.max(after, 0));
    this.element.scrollBy(
      this.active.column ? overshoot(box.left - corner.right, box.right - frame.left - this.element.clientWidth) : 0,
      this.active.row >= 0 ? overshoot(box.top - corner.bottom, box.bottom - frame.top - this.element.clientHeight) : 0,
    );
  }

  private press(event: KeyboardEvent): void {
    if (event.altKey || event.metaKey) return;
    const { row, column } = this.active;
    const item = this.items[row];
    if (item && this.model.press(event, item, column)) return event.preventDefault();
    const page = Math.floor(this.element.clientHeight / ROW_HEIGHT) - 2;
    const moves: Record<string, [number, number]> = {
      ArrowUp: [row - 1, column],
      ArrowDown: [row + 1, column],
      ArrowLeft: [row, column - 1],
      ArrowRight: [row, column + 1],
      PageUp: [Math.max(row - page, 0), column],
      PageDown: [row + page, column],
      Home: event.ctrlKey ? [0, column] : [row, 0],
      End: event.ctrlKey ? [Infinity, column] : [row, Infinity],
    };
    const move = moves[event.key];
    if (!move) return;
    event.preventDefault();
    this.moveTo(...move);
  }
}
