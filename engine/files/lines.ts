/** Both start at 1; columns count UTF-16 units. */
export interface Position {
  line: number;
  column: number;
}

export class Lines {
  private readonly starts = [0];
  private readonly text: string;

  constructor(text: string) {
    this.text = text;
    if (text.includes("\r")) for (const end of text.matchAll(/\r\n?|\n/g)) this.starts.push(end.index + end[0].length);
    // This runs at each keystroke, and the plain search is several times as quick.
    else for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) this.starts.push(end + 1);
  }

  position(offset: number): Position {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - this.starts[low]! + 1 };
  }

  /** Undefined when the text has no such position. */
  offset({ line, column }: Position): number | undefined {
    const start = this.starts[line - 1];
    return start === undefined || column < 1 || column > this.line(line).length + 1 ? undefined : start + column - 1;
  }

  line(line: number): string {
    const start = this.starts[line - 1];
    const next = this.starts[line];
    if (start === undefined) return "";
    return this.text.slice(start, next && next - (this.text.endsWith("\r\n", next) ? 2 : 1));
  }
}
