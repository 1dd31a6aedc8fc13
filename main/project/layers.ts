import { InputError } from "../../core/errors.ts";
import { type Box, boundingBox } from "../../core/spatial/polygon.ts";
import { listed } from "../../core/wording.ts";
import { type Crs, epsgCode } from "../crs/crs.ts";
import type { PredictionRequest } from "../data/prediction-request.ts";
import { Cube } from "./cubes.ts";
import { type GeometryType, type Shape, decodeGeometry, encodeGeometry } from "./geometry-blob.ts";
import { type Project, quoted } from "./project.ts";

export interface Field {
  name: string;
  type: "integer" | "real" | "text";
}

export type Value = string | number | null;

export interface Feature {
  values: Value[];
  shape?: Shape | null;
}

export interface Layer {
  name: string;
  kind: "table" | "points" | "lines" | "polygons" | "raster";
  /** Rows, or a raster's cells. */
  count: number;
  crs: Crs | null;
  /** A raster's are its variables. */
  fields: Field[];
  /** What was assumed or changed on the way in. */
  notes: string[];
  /** A raster's values, or the estimates of a prediction. */
  cube?: number;
  /** The run and the request that made a prediction. */
  origin?: { run: string; request: PredictionRequest };
}

/** A table or features on their way into the project. */
export interface FeatureSource {
  fields: Field[];
  geometry?: { type: GeometryType; crs: Crs };
  notes: string[];
  batches(): AsyncIterable<Feature[]> | Iterable<Feature[]>;
}

const KINDS = {
  POINT: "points",
  MULTIPOINT: "points",
  MULTILINESTRING: "lines",
  MULTIPOLYGON: "polygons",
} as const;
/** Systems with no EPSG code are numbered from here, clear of EPSG's own range. */
const FIRST_CUSTOM_SRS = 1_000_000;

export function listLayers(project: Project): Layer[] {
  const rows = project.db.prepare("SELECT about FROM moraine_layers ORDER BY rowid").pluck().all();
  return rows.map((about) => JSON.parse(about as string));
}

export function findLayer(project: Project, name: string): Layer | undefined {
  const about = project.db
    .prepare("SELECT about FROM moraine_layers WHERE name = ?")
    .pluck()
    .get(name);
  return about ? JSON.parse(about as string) : undefined;
}

export function getLayer(project: Project, name: string): Layer {
  const layer = findLayer(project, name);
  if (layer) return layer;
  const names = listLayers(project).map((each) => each.name);
  throw new InputError(
    `The project has no layer "${name}". Its layers are: ${listed(names, 20) || "none"}.`,
  );
}

export function registerLayer(project: Project, layer: Layer): Layer {
  project.db
    .prepare("INSERT INTO moraine_layers VALUES (?, ?)")
    .run(layer.name, JSON.stringify(layer));
  return layer;
}

export function removeLayer(project: Project, { name, kind, cube }: Layer): void {
  project.write(() => {
    project.db.prepare("DELETE FROM moraine_layers WHERE name = ?").run(name);
    if (cube !== undefined) Cube.remove(project, cube);
    if (kind === "raster") return;
    project.db.prepare("DELETE FROM gpkg_geometry_columns WHERE table_name = ?").run(name);
    project.db.prepare("DELETE FROM gpkg_contents WHERE table_name = ?").run(name);
    project.db.exec(`DROP TABLE IF EXISTS ${quoted(name)}`);
  });
}

function srsIdOf(project: Project, crs: Crs): number {
  const { db } = project;
  const code = epsgCode(crs);
  const known = db
    .prepare("SELECT srs_id FROM gpkg_spatial_ref_sys WHERE srs_id = ? OR definition = ?")
    .pluck()
    .get(code ?? null, crs.wkt);
  if (known !== undefined) return known as number;
  const highest = db
    .prepare("SELECT max(srs_id) FROM gpkg_spatial_ref_sys")
    .pluck()
    .get() as number;
  const id = code ?? Math.max(FIRST_CUSTOM_SRS, highest + 1);
  db.prepare("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)").run(
    crs.id,
    id,
    code ? "EPSG" : "NONE",
    id,
    crs.wkt,
  );
  return id;
}

export async function addFeatures(
  project: Project,
  name: string,
  source: FeatureSource,
  estimates?: Pick<Layer, "cube" | "origin">,
): Promise<Layer> {
  const { db } = project;
  const { fields, geometry } = source;
  const unused = (wanted: string): string =>
    fields.some((field) => field.name.toLowerCase() === wanted) ? unused(`${wanted}_`) : wanted;
  const columns = fields.map((field) => `${quoted(field.name)} ${field.type.toUpperCase()}`);
  if (geometry) columns.push(`${unused("geom")} ${geometry.type}`);
  project.checkNewName(name);

  return project.writeStreaming(async () => {
    const srsId = geometry && srsIdOf(project, geometry.crs);
    db.exec(
      `CREATE TABLE ${quoted(name)} (${unused("fid")} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, ${columns.join(", ")})`,
    );
    const insert = db.prepare(
      `INSERT INTO ${quoted(name)} VALUES (NULL${", ?".repeat(columns.length)})`,
    );
    let count = 0;
    let box: Box = boundingBox([]);
    for await (const batch of source.batches()) {
      for (const { values, shape } of batch) {
        if (geometry)
          insert.run(values, shape ? encodeGeometry(shape, geometry.type, srsId!) : null);
        else insert.run(values);
      }
      count += batch.length;
      const rings = batch.flatMap(({ shape }) => shape?.flat() ?? []);
      box = boundingBox(box[0] <= box[2] ? [...rings, Float64Array.from(box)] : rings);
    }
    const kind = geometry ? KINDS[geometry.type] : "table";
    const layer = registerLayer(project, {
      name,
      kind,
      count,
      crs: geometry?.crs ?? null,
      fields,
      notes: source.notes,
      ...estimates,
    });
    db.prepare(
      "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y, srs_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
    ).run(
      name,
      geometry ? "features" : "attributes",
      name,
      ...box.map((edge) => (Number.isFinite(edge) ? edge : null)),
      srsId ?? null,
    );
    if (geometry)
      db.prepare("INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, 0, 0)").run(
        name,
        unused("geom"),
        geometry.type,
        srsId,
      );
    return layer;
  });
}

export function getField(layer: Layer, name: string): Field {
  const field = layer.fields.find((each) => each.name === name);
  if (field) return field;
  const names = layer.fields.map((each) => each.name);
  throw new InputError(
    `"${layer.name}" has no field "${name}". Choose one of: ${listed(names, 30)}.`,
  );
}

export function countRows(project: Project, layer: Layer): number {
  return project.db
    .prepare(`SELECT count(*) FROM ${quoted(layer.name)}`)
    .pluck()
    .get() as number;
}

export function readField(project: Project, layer: Layer, name: string): Value[] {
  const column = quoted(getField(layer, name).name);
  return project.db
    .prepare(`SELECT ${column} FROM ${quoted(layer.name)} ORDER BY _rowid_`)
    .pluck()
    .all() as Value[];
}

/** Every field of the rows from `first`, one row at a time. */
export function readRows(project: Project, layer: Layer, first = 0, count = -1): Iterable<Value[]> {
  const columns = layer.fields.map((field) => quoted(field.name)).join(", ");
  const select = project.db.prepare(
    `SELECT ${columns} FROM ${quoted(layer.name)} ORDER BY _rowid_ LIMIT ? OFFSET ?`,
  );
  return select.raw().iterate(count, first) as Iterable<Value[]>;
}

export function readShapes(project: Project, layer: Layer): (Shape | null)[] {
  const { db } = project;
  const column = db
    .prepare("SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?")
    .pluck()
    .get(layer.name) as string;
  const blobs = db
    .prepare(`SELECT ${quoted(column)} FROM ${quoted(layer.name)} ORDER BY _rowid_`)
    .pluck()
    .iterate();
  return Array.from(blobs as Iterable<Uint8Array | null>, (blob) => blob && decodeGeometry(blob));
}
