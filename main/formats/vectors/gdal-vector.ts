// GeoPackage, GeoJSON, TopoJSON, FlatGeobuf, GPX, File Geodatabase and MapInfo. GDAL copies one layer
// to a scratch GeoPackage, whose rows and geometry we can already read.
import { mkdtempSync } from "node:fs";
import { basename, join } from "node:path";
import Database from "better-sqlite3";
import { InputError } from "../../../core/errors.ts";
import { listed } from "../../../core/wording.ts";
import { CRS_REMEDY, parseCrs } from "../../crs/crs.ts";
import {
  type Gdal,
  call,
  expose,
  hasFailed,
  lastError,
  loadGdal,
  openFile,
  translate,
} from "../../crs/gdal.ts";
import { decodeGeometryParts } from "../../project/geometry-blob.ts";
import type { FeatureSource, Field, Value } from "../../project/layers.ts";
import { quoted } from "../../project/project.ts";
import { checkLimit, incomplete } from "../limits.ts";
import { type Reading, choosePart } from "../settings.ts";
import { distinctNames } from "../tables/columns.ts";
import { chooseKind, settleFeatures, withoutKind } from "./features.ts";

/** GPX lists each fix of a track or a route in a layer of its own, which is what models can use. */
const GPX_DETAIL = ["track_points", "route_points"];

/** `drivers` never include one that follows references to other files or to addresses. */
export async function readWithGdal(
  path: string,
  drivers: string[],
  reading: Reading,
): Promise<FeatureSource> {
  const file = basename(path);
  const gdal = await loadGdal();
  const copy = join(mkdtempSync(join(reading.scratch, "layer-")), "copy.gpkg");
  const notes: string[] = [];
  const dataset = openFile(gdal, "vector", expose(gdal, path), drivers);
  if (!dataset) throw incomplete(file, lastError(gdal) || `it is not ${drivers.join(" or ")}`);
  let layer: string;
  try {
    const counts = countFeatures(gdal, dataset);
    if (hasFailed(gdal)) throw incomplete(file, lastError(gdal));
    const names = [...counts.keys()].filter(
      (name) => counts.get(name) !== 0 && !name.startsWith("moraine_"),
    );
    const usual =
      drivers[0] === "GPX" && !names.includes("waypoints")
        ? GPX_DETAIL.find((name) => names.includes(name))
        : undefined;
    const asked = reading.layer;
    reading.layer = withoutKind(asked);
    layer = choosePart(file, "layer", names, reading, usual);
    reading.layer = asked ?? layer;
    if (!asked && names.length > 1)
      notes.push(
        `The layer "${layer}" was imported, of: ${listed(names)}. To import another, name it (--layer).`,
      );
    checkLimit(file, "features", counts.get(layer)!);
    const flags = [
      "-f",
      "GPKG",
      "-nln",
      "copy",
      "-nlt",
      "GEOMETRY",
      "-nlt",
      "CONVERT_TO_LINEAR",
      "-dim",
      "XY",
      "-preserve_fid",
    ];
    const options = [
      "SPATIAL_INDEX=NO",
      "FID=moraine_fid",
      "GEOMETRY_NAME=moraine_geometry",
    ].flatMap((option) => ["-lco", option]);
    if (!translate(gdal, "vector", dataset, expose(gdal, copy), [...flags, ...options, layer]))
      throw incomplete(file, lastError(gdal));
  } finally {
    call(gdal, "GDALClose", dataset);
  }

  const { fields, rows, definition } = readCopy(copy, drivers[0], notes);
  if (rows.every(({ parts }) => !parts)) return { fields, notes, batches: () => [rows] };
  // TopoJSON cannot name its system. Coordinates that are not degrees are refused further on.
  const stated =
    reading.crs ?? definition ?? (drivers.includes("TopoJSON") ? "EPSG:4326" : undefined);
  if (!stated) throw new InputError(`"${file}" does not say where it is. ${CRS_REMEDY}`);
  if (!reading.crs && !definition)
    notes.push("The coordinates were taken as longitude and latitude (EPSG:4326).");
  return settleFeatures(
    file,
    {
      fields,
      ...chooseKind(file, layer, rows, reading, notes),
      crs: await parseCrs(stated),
      notes,
    },
    reading,
  );
}

function countFeatures(gdal: Gdal, dataset: number): Map<string, number> {
  const layers = Array.from({ length: call(gdal, "GDALDatasetGetLayerCount", dataset) }, (_, k) =>
    call(gdal, "GDALDatasetGetLayer", dataset, k),
  );
  return new Map(
    layers.map((layer) => [
      gdal.ccall("OGR_L_GetName", "string", ["number"], [layer]),
      Number(call(gdal, "OGR_L_GetFeatureCount", layer, 1)),
    ]),
  );
}

function readCopy(path: string, driver: string, notes: string[]) {
  const db = new Database(path, { readonly: true });
  try {
    const all = db.pragma("table_info(copy)") as { name: string; type: string }[];
    const holds = (name: string, test: string): boolean =>
      db.prepare(`SELECT 1 FROM copy WHERE ${quoted(name)} ${test}`).get() !== undefined;
    const binary = all.filter(({ type }) => type.startsWith("BLOB")).map(({ name }) => name);
    if (binary.length > 0) notes.push(`Left out, as binary data: ${listed(binary)}.`);
    // GPX declares two dozen fields that most files never use.
    const columns = all.filter(
      ({ name }) =>
        !name.startsWith("moraine_") &&
        !binary.includes(name) &&
        (driver !== "GPX" || holds(name, "IS NOT NULL")),
    );
    // Feature ids are data, such as a GeoJSON's "id", unless they merely count the rows.
    const counting = db
      .prepare(
        `SELECT max(moraine_fid) - min(moraine_fid) + 1 = count(*) AND min(moraine_fid) <= ? FROM copy`,
      )
      .pluck()
      .get(driver === "GeoJSON" ? 0 : 1);
    if (!counting && !columns.some(({ name }) => /^id$/i.test(name)))
      columns.unshift({ name: "moraine_fid", type: "INTEGER" });

    const names = distinctNames(
      columns.map(({ name }) => (name === "moraine_fid" ? "id" : name)),
      notes,
    );
    const fields = columns.map(({ name, type }, k): Field => {
      const isWhole =
        /INT$|^INTEGER|^BOOLEAN/.test(type) &&
        !holds(name, `NOT BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`);
      return {
        name: names[k],
        type: isWhole ? "integer" : /REAL|FLOAT|DOUBLE/.test(type) ? "real" : "text",
      };
    });
    const selected = columns.map(({ name }, k) =>
      fields[k].type === "text" ? `CAST(${quoted(name)} AS TEXT)` : quoted(name),
    );
    const geometry = all.some(({ name }) => name === "moraine_geometry")
      ? "moraine_geometry"
      : "NULL";
    const records = db
      .prepare(`SELECT ${[geometry, ...selected].join(", ")} FROM copy`)
      .raw()
      .iterate() as Iterable<[Uint8Array | null, ...Value[]]>;
    const rows = Array.from(records, ([blob, ...values]) => ({
      values,
      parts: blob && decodeGeometryParts(blob),
    }));
    const system = db
      .prepare(
        "SELECT organization, organization_coordsys_id AS code, definition FROM gpkg_spatial_ref_sys JOIN gpkg_geometry_columns USING (srs_id) WHERE srs_id > 0",
      )
      .get() as { organization: string; code: number; definition: string } | undefined;
    // 4979 is 4326 with heights, which are not kept.
    const definition =
      system?.organization === "EPSG"
        ? `EPSG:${system.code === 4979 ? 4326 : system.code}`
        : system?.definition;
    return {
      fields,
      rows,
      definition: /^undefined|Undefined|"Nonearth"/.test(definition ?? "") ? undefined : definition,
    };
  } finally {
    db.close();
  }
}
