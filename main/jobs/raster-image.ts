// A grid as an image in the map's projection: which cell lies under each pixel.
import { type Grid, cellAt, gridBox } from "../../core/spatial/grid.ts";
import { type Box, acrossAntimeridian, boundingBox } from "../../core/spatial/polygon.ts";
import type { Crs } from "../crs/crs.ts";
import { fromDisplay, latitudeAt, mercatorY, toDisplay } from "../crs/display.ts";
import type { Coordinates } from "../crs/reproject.ts";
import { cellCentres } from "../data/table.ts";
import { VIEW_CELLS, type Window, stridesOf } from "../project/overviews.ts";
import { Project } from "../project/project.ts";
import { findMappable } from "../results/mappable.ts";

export interface Image {
  type: "image";
  width: number;
  height: number;
  /** The cell under each pixel, or −1. */
  cells: Int32Array;
  /** For a large grid, the window whose values to ask for, and each pixel's place among them. */
  overview?: { window: Window; places: Int32Array };
}

const IMAGE_PIXELS = 900;
const ARROWS_ACROSS = 28;
const MERCATOR_LIMIT = 85;

function lattice(
  [west, south, east, north]: Box,
  across: number,
  down: number,
  inset: number,
): Coordinates {
  const along = (k: number, count: number): number => (k + inset) / (count - 1 + 2 * inset);
  return {
    x: new Float64Array(across * down).map(
      (_, k) => west + (east - west) * along(k % across, across),
    ),
    y: new Float64Array(across * down).map(
      (_, k) => north - (north - south) * along(Math.floor(k / across), down),
    ),
  };
}

async function extentOf(grid: Grid, crs: Crs, view: Box | undefined): Promise<Box> {
  const outline = await toDisplay(lattice(gridBox(grid), 21, 21, 0), crs);
  const longitudes = crs.kind === "projected" ? acrossAntimeridian(outline.x) : outline.x;
  const [west, south, east, north] = boundingBox(
    Array.from(longitudes, (x, k) => Float64Array.of(x, outline.y[k])),
  );
  const whole: Box = [
    west,
    Math.max(south, -MERCATOR_LIMIT),
    east,
    Math.min(north, MERCATOR_LIMIT),
  ];
  if (!view || view[2] - view[0] >= 360) return whole;
  const turns = 360 * Math.round((west + east - view[0] - view[2]) / 720);
  // A grid of the whole globe has no edge to stop at.
  const [left, right] = east - west > 359 ? [-Infinity, Infinity] : [west, east];
  const seen: Box = [
    Math.max(left, view[0] + turns),
    Math.max(whole[1], view[1]),
    Math.min(right, view[2] + turns),
    Math.min(whole[3], view[3]),
  ];
  return seen[0] < seen[2] && seen[1] < seen[3] ? seen : whole;
}

export async function drawGrid(
  grid: Grid,
  crs: Crs,
  view?: Box,
): Promise<Image & { box: Box; onEarth: boolean; anchors: Coordinates & { sites: Int32Array } }> {
  const box = await extentOf(grid, crs, view);
  const [west, south, east, north] = box;
  const aspect = (mercatorY(north) - mercatorY(south)) / (((east - west) * Math.PI) / 180);
  const [width, height] = [Math.min(1, 1 / aspect), Math.min(1, aspect)].map((side) =>
    Math.ceil(IMAGE_PIXELS * side),
  );
  const pixels = lattice([west, mercatorY(south), east, mercatorY(north)], width, height, 0.5);
  const { x, y } = await fromDisplay({ x: pixels.x, y: pixels.y.map(latitudeAt) }, crs);
  const cells = new Int32Array(x.length).map((_, k) =>
    cellAt(grid, x[k], y[k], crs.kind === "geographic"),
  );
  const { window, places } = windowOver(grid, cells);

  const step = Math.ceil(Math.max(window.columns, window.rows) / ARROWS_ACROSS);
  const spaced = (count: number): number[] =>
    Array.from(
      { length: Math.ceil((count - (step >> 1)) / step) },
      (_, k) => k * step + (step >> 1),
    );
  const spots = spaced(window.rows).flatMap((row) =>
    spaced(window.columns).map((column) => [row, column]),
  );
  const arrowCells = spots.map(
    ([row, column]) => window.stride * ((window.row + row) * grid.columns + window.column + column),
  );
  const isLarge = stridesOf(grid).length > 1;
  const sites = Int32Array.from(
    isLarge ? spots.map(([row, column]) => row * window.columns + column) : arrowCells,
  );
  const anchors = { ...(await toDisplay(cellCentres(grid, arrowCells), crs)), sites };
  return {
    type: "image",
    box,
    onEarth: crs.kind !== "local",
    anchors,
    width,
    height,
    cells,
    overview: isLarge ? { window, places } : undefined,
  };
}

/** The finest window that holds these cells and fits a view. */
function windowOver(grid: Grid, cells: Int32Array): NonNullable<Image["overview"]> {
  let [left, top, right, bottom] = [grid.columns - 1, grid.rows - 1, 0, 0];
  for (const cell of cells) {
    if (cell < 0) continue;
    const row = Math.floor(cell / grid.columns);
    const column = cell - row * grid.columns;
    if (column < left) left = column;
    if (column > right) right = column;
    if (row < top) top = row;
    if (row > bottom) bottom = row;
  }
  const stride = stridesOf(grid).find(
    (each) => Math.max(right - left, bottom - top) / each < VIEW_CELLS,
  )!;
  const [column, row] = [left, top].map((edge) => Math.floor(edge / stride));
  const window = {
    stride,
    column,
    row,
    columns: Math.max(1, Math.floor(right / stride) - column + 1),
    rows: Math.max(1, Math.floor(bottom / stride) - row + 1),
  };
  const placeOf = (cell: number): number =>
    (Math.floor(cell / grid.columns / stride) - row) * window.columns +
    Math.floor((cell % grid.columns) / stride) -
    column;
  return { window, places: cells.map((cell) => (cell < 0 ? -1 : placeOf(cell))) };
}

export function readWindow({
  path,
  name,
  variable,
  statistic,
  time,
  window,
}: {
  path: string;
  name: string;
  variable: number;
  statistic: string;
  time: number;
  window: Window;
}): Float64Array {
  using project = Project.open(path);
  return findMappable(project, name).cube!.window(variable, statistic, time, window);
}
