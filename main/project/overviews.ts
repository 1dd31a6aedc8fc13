// A large grid is also stored at every 2nd, 4th, 8th… cell, so that a view of it is a small read.
import type { Grid } from "../../core/spatial/grid.ts";

/** Every `stride`-th cell of a grid, in a rectangle whose corner and size are counted in strides. */
export interface Window {
  stride: number;
  column: number;
  row: number;
  columns: number;
  rows: number;
}

/** A view holds about as many cells across as a map has pixels. */
export const VIEW_CELLS = 1024;
/** The coarsest overview, which class breaks are sampled from. */
const SMALLEST_CELLS = 256;

/** The strides that are stored: just 1, for a grid that fits in one view. */
export function stridesOf({ columns, rows }: Grid): number[] {
  const longest = Math.max(columns, rows);
  const count = longest <= VIEW_CELLS ? 1 : 1 + Math.ceil(Math.log2(longest / SMALLEST_CELLS));
  return Array.from({ length: count }, (_, level) => 2 ** level);
}

export function wholeWindow({ columns, rows }: Grid, stride: number): Window {
  return {
    stride,
    column: 0,
    row: 0,
    columns: Math.ceil(columns / stride),
    rows: Math.ceil(rows / stride),
  };
}

/** The cells of a consecutive run that an overview keeps. They are consecutive in it, too. */
export function thinned(
  grid: Grid,
  stride: number,
  first: number,
  values: ArrayLike<number>,
): { first: number; values: number[] } {
  const kept = { first: 0, values: [] as number[] };
  const end = first + values.length;
  for (
    let row = stride * Math.ceil(Math.floor(first / grid.columns) / stride);
    row * grid.columns < end;
    row += stride
  ) {
    const start = row * grid.columns;
    for (
      let column = stride * Math.ceil(Math.max(0, first - start) / stride);
      column < Math.min(grid.columns, end - start);
      column += stride
    ) {
      if (kept.values.length === 0)
        kept.first = (row / stride) * Math.ceil(grid.columns / stride) + column / stride;
      kept.values.push(values[start + column - first]);
    }
  }
  return kept;
}
