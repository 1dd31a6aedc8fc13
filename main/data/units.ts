// Which unit each row belongs to, and where the units are.
import { InputError } from "../../core/errors.ts";
import type { Model } from "../../core/plugin/model.ts";
import { counted } from "../../core/wording.ts";
import type { Crs } from "../crs/crs.ts";
import type { Coordinates } from "../crs/reproject.ts";
import type { Place } from "../project/cubes.ts";
import type { Shape } from "../project/geometry-blob.ts";
import { getLayer, readShapes } from "../project/layers.ts";
import type { Project } from "../project/project.ts";
import { openRaster } from "../project/rasters.ts";
import { joinByKey } from "./join.ts";
import type { DataSpec } from "./spec.ts";
import {
  type Table,
  cellCentres,
  keysIn,
  labelsIn,
  namingField,
  openTable,
  positionsOf,
} from "./table.ts";

export interface Units {
  /** As written in the input. */
  keys: string[];
  /** For each row of the table; −1 for a row that is left out. */
  ofRow: Int32Array;
  place: Place;
  geometry?: { crs: Crs; positions: Coordinates; shapes?: Shape[] };
  /** The joined layer, which may hold covariates too, and each unit's row in it. */
  joined?: { table: Table; rows: Int32Array };
}

/** With `asCases`, every row is a unit of its own. */
export function findUnits(
  project: Project,
  table: Table,
  data: DataSpec,
  asCases: boolean,
  warnings: string[],
): Units {
  if (table.layer.kind === "raster") return rasterUnits(project, table, asCases);
  if (data.geometry) return joinedUnits(project, table, data, asCases, warnings);
  const shapes = table.layer.kind === "table" ? undefined : readShapes(project, table.layer);
  const written = data.unit ? keysIn(table, data.unit) : undefined;
  const positionOf = (row: number): string => String(shapes?.[row]?.[0][0].subarray(0, 8));
  // With no unit field, rows at one place are one station if there is a time to tell them apart.
  const byPosition = shapes && (data.time || data.variable);
  const keyOf = (row: number): string | number =>
    asCases ? row : (written?.[row] ?? (byPosition ? positionOf(row) : row));

  const unitOf = new Map<string | number, number>();
  const rows: number[] = [];
  for (let row = 0; row < table.count; row++) {
    if (shapes?.[row] === null) continue;
    const unit = unitOf.get(keyOf(row));
    if (unit === undefined) unitOf.set(keyOf(row), rows.push(row) - 1);
    else if (shapes && positionOf(row) !== positionOf(rows[unit])) {
      throw new InputError(
        `"${written![row]}" is at one place in row ${rows[unit] + 1} and at another in ${table.where(row)}. Give each place its own "${data.unit}", or mend the coordinates.`,
      );
    }
  }
  const ofRow = Int32Array.from({ length: table.count }, (_, row) => unitOf.get(keyOf(row)) ?? -1);
  const lost = ofRow.filter((unit) => unit < 0).length;
  if (lost > 0)
    warnings.push(
      `Left out, with no place on the map: ${counted(lost, "row")} (first: ${table.where(ofRow.indexOf(-1))}).`,
    );
  const keys = rows.map((row) => written?.[row] ?? "");
  return { keys, ofRow, ...locate(table, shapes, rows, keys, warnings) };
}

function joinedUnits(
  project: Project,
  table: Table,
  data: DataSpec,
  asCases: boolean,
  warnings: string[],
): Units {
  const layer = getLayer(project, data.geometry!.layer);
  if (layer.kind === "table" || layer.kind === "raster") {
    throw new InputError(
      `"${layer.name}" is a ${layer.kind}, so it cannot be joined as geometry. Choose polygons or points; for a table, import it again with its coordinate system (--crs).`,
    );
  }
  if (!data.unit)
    throw new InputError(
      `To join "${table.layer.name}" to "${layer.name}", name its key field as "unit".`,
    );
  const places = openTable(project, layer);
  const key = data.geometry!.key ?? data.unit;
  const { matches, report } = joinByKey(table, data.unit, places, key);
  warnings.push(...report.warnings);
  const shapes = readShapes(project, layer);
  const shapeless = shapes.filter((shape) => !shape).length;
  if (shapeless > 0)
    warnings.push(
      `Left out, with no shape: ${counted(shapeless, "feature")} (first: ${places.where(shapes.indexOf(null))}), and any rows joined to them.`,
    );

  const written = labelsIn(table, data.unit);
  const ofRow = new Int32Array(table.count).fill(-1);
  const rows = asCases ? [] : [...shapes.keys()].filter((row) => shapes[row]);
  const unitOf = new Map(rows.map((row, unit) => [row, unit]));
  const offered = labelsIn(places, key);
  const keys = rows.map((row) => offered[row]);
  for (const [row, match] of matches.entries()) {
    if (!shapes[match]) continue;
    ofRow[row] = asCases ? rows.push(match) - 1 : unitOf.get(match)!;
    keys[ofRow[row]] = written[row];
  }
  return {
    keys,
    ofRow,
    joined: { table: places, rows: Int32Array.from(rows) },
    ...locate(places, shapes, rows, keys, warnings),
  };
}

function locate(
  table: Table,
  all: (Shape | null)[] | undefined,
  rows: number[],
  keys: string[],
  warnings: string[],
): Pick<Units, "place" | "geometry"> {
  const { layer } = table;
  const naming = namingField(layer);
  const titles = naming && /name/i.test(naming) ? labelsIn(table, naming) : [];
  const names = rows.map((row, unit) => {
    const title = titles[row] ?? "";
    return title && keys[unit] && title !== keys[unit]
      ? `${title} (${keys[unit]})`
      : keys[unit] || title || `row ${row + 1}`;
  });
  if (!all) return { place: { type: "nowhere", names } };
  const crs = layer.crs!;
  const shapes = rows.map((row) => all[row]!);
  const positions = positionsOf(layer, shapes);
  if (
    layer.kind === "lines" ||
    (layer.kind === "points" && shapes.some(({ length }) => length > 1))
  )
    warnings.push(
      `Each ${layer.kind === "lines" ? "line" : "multipoint"} of "${layer.name}" was placed at its first point.`,
    );
  if (layer.kind !== "polygons")
    return { place: { type: "points", crs, names, ...positions }, geometry: { crs, positions } };
  return {
    place: { type: "polygons", crs, names, layer: layer.name, rows: Int32Array.from(rows) },
    geometry: { crs, positions, shapes },
  };
}

function rasterUnits(project: Project, table: Table, asCases: boolean): Units {
  const { grid, crs } = openRaster(project, table.layer);
  const cells = grid.columns * grid.rows;
  const ofRow = Int32Array.from({ length: table.count }, (_, row) => (asCases ? row : row % cells));
  const own = Int32Array.from({ length: asCases ? table.count : cells }, (_, unit) => unit % cells);
  const keys = Array.from(own, (cell) => String(cell + 1));
  const positions = cellCentres(grid, own);
  const place: Place =
    own.length === cells
      ? { type: "grid", crs, grid }
      : { type: "points", crs, names: keys, ...positions };
  return { keys, ofRow, place, geometry: { crs, positions } };
}

/** A raster's cells as polygons, for a model of areas. */
function cellShapes({ grid }: Extract<Place, { type: "grid" }>): Shape[] {
  return Array.from({ length: grid.columns * grid.rows }, (_, cell) => {
    const [west, east] = [0, 1].map(
      (side) => grid.west + ((cell % grid.columns) + side) * grid.cellWidth,
    );
    const [north, south] = [0, 1].map(
      (side) => grid.north - (Math.floor(cell / grid.columns) + side) * grid.cellHeight,
    );
    return [[Float64Array.of(west, south, east, south, east, north, west, north, west, south)]];
  });
}

/** The polygons that a model needs, if it needs any. Refuses units that lack what it needs. */
export function shapesFor(model: Model, units: Units, layer: string): Shape[] | undefined {
  const needs = model.roles.geometry;
  if (needs === "optional" || (needs === "points" && units.geometry)) return undefined;
  const shapes = units.place.type === "grid" ? cellShapes(units.place) : units.geometry?.shapes;
  if (shapes) return shapes;
  const remedy =
    needs === "areas"
      ? "a polygon layer"
      : "a point layer, or import it with its coordinates (--x, --y, --crs)";
  throw new InputError(
    `${model.id} needs ${needs === "areas" ? "polygons" : "positions"}, and "${layer}" has none. Join it by "geometry" to ${remedy}.`,
  );
}
