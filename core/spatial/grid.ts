import type { Box } from "./polygon.ts";

/** A north-up raster. Cell 0 is in the north-west corner, and cells run east along each row. */
export interface Grid {
  west: number;
  north: number;
  cellWidth: number;
  cellHeight: number;
  columns: number;
  rows: number;
}

export function gridBox({ west, north, cellWidth, cellHeight, columns, rows }: Grid): Box {
  return [west, north - rows * cellHeight, west + columns * cellWidth, north];
}

export function cellCentre(grid: Grid, cell: number): [number, number] {
  const row = Math.floor(cell / grid.columns);
  return [
    grid.west + ((cell % grid.columns) + 0.5) * grid.cellWidth,
    grid.north - (row + 0.5) * grid.cellHeight,
  ];
}

/** The cell that holds a point, or −1. With `wraps`, x is a longitude, in whichever turn. */
export function cellAt(grid: Grid, x: number, y: number, wraps: boolean): number {
  const east = wraps ? (((x - grid.west) % 360) + 360) % 360 : x - grid.west;
  const column = Math.floor(east / grid.cellWidth);
  const row = Math.floor((grid.north - y) / grid.cellHeight);
  const inside = column >= 0 && column < grid.columns && row >= 0 && row < grid.rows;
  return inside ? row * grid.columns + column : -1;
}
