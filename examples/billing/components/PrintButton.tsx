"use client";

export function PrintButton() {
  return (
    <button onClick={() => print()} data-testid="print">
      Print
    </button>
  );
}
