/** How far a long piece of work is. Without a total, only its name is known. Without a name, the last one is done. */
export type ProgressListener = (task?: string, done?: number, total?: number) => void;

let listener: ProgressListener | undefined;

/** One listener serves a whole process. */
export function onProgress(next: ProgressListener | undefined): void {
  listener = next;
}

export const reportProgress: ProgressListener = (task, done, total) => listener?.(task, done, total);

/** As `items.map`, and tells how far it is. */
export function mapWithProgress<T, R>(task: string, items: T[], map: (item: T) => R): R[] {
  const results = items.map((item, index) => {
    reportProgress(task, index, items.length);
    return map(item);
  });
  reportProgress();
  return results;
}
