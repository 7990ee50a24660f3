/** A range of a file, in UTF-16 offsets into its text without a byte-order mark. */
export interface Place {
  file: string;
  start: number;
  end: number;
}

export interface Edit extends Place {
  text: string;
}

export const startOf = (file: string): Place => ({ file, start: 0, end: 0 });

export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export const comparePlaces = (a: Place, b: Place): number => compareText(a.file, b.file) || a.start - b.start || a.end - b.end;

export const holds = (range: { start: number; end: number }, offset: number): boolean => range.start <= offset && offset <= range.end;

/** Something in a user's file that stops us from reading it. */
export class InputError extends Error {
  readonly place: Place;

  constructor(message: string, place: Place) {
    super(message);
    this.place = place;
  }
}
