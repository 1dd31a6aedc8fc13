// Questions about data that are too heavy for the host.
import { InputError } from "../../core/errors.ts";
import { degreesOf } from "../crs/crs.ts";
import { type JoinReport, joinByKey } from "../data/join.ts";
import { cellsUnder, findRasterBand } from "../data/raster-covariate.ts";
import { labelsIn, openTable } from "../data/table.ts";
import { getField, getLayer } from "../project/layers.ts";
import { Project } from "../project/project.ts";

export interface Sample {
  times: (string | null)[];
  values: (number | null)[];
}

/** `at` is longitude and latitude, or x and y on a local plane. */
export async function sampleRaster({
  path,
  raster,
  at,
  variable,
}: {
  path: string;
  raster: string;
  at: [number, number];
  variable?: string;
}): Promise<Sample> {
  using project = Project.open(path);
  const layer = getLayer(project, raster);
  if (layer.kind !== "raster")
    throw new InputError(`"${raster}" is a ${layer.kind} layer, and only a raster can be sampled.`);
  const band = findRasterBand(
    project,
    variable ? `${layer.name}:${getField(layer, variable).name}` : layer.name,
  )!;
  const degrees = degreesOf(band.crs);
  if (!degrees.wkt.startsWith("LOCAL_CS") && (Math.abs(at[0]) > 360 || Math.abs(at[1]) > 90))
    throw new InputError(`${at.join(",")} is not a longitude and a latitude, in that order.`);
  const cells = await cellsUnder(
    band,
    { x: Float64Array.of(at[0]), y: Float64Array.of(at[1]) },
    degrees,
  );
  const { times } = band.cube.layout;
  const values = times.map(
    (_, time) => band.cube.gather(band.variable, band.statistic, time, cells)[0],
  );
  return {
    times: times.map((time) => time || null),
    values: values.map((value) => (Number.isNaN(value) ? null : value)),
  };
}

interface Pair {
  path: string;
  layer: string;
  geometry: string;
}

export function previewJoin({
  path,
  layer,
  unit,
  geometry,
  key,
}: Pair & { unit: string; key: string }): JoinReport {
  using project = Project.open(path);
  const [table, places] = [layer, geometry].map((name) =>
    openTable(project, getLayer(project, name)),
  );
  return joinByKey(table, unit, places, key).report;
}

const MOST_KEY_CANDIDATES = 30;

/** The pair of fields whose values agree best, for the form to offer. */
export function guessKeys({ path, layer, geometry }: Pair): { unit: string; key: string } | null {
  using project = Project.open(path);
  const [table, places] = [layer, geometry].map((name) => {
    const opened = openTable(project, getLayer(project, name));
    const fields = opened.layer.fields
      .filter((field) => field.type !== "real")
      .slice(0, MOST_KEY_CANDIDATES);
    return fields.map((field) => ({
      name: field.name,
      values: new Set(labelsIn(opened, field.name).map((label) => label.replace(/^0+/, ""))),
    }));
  });
  let best = { overlap: 0, keys: null as { unit: string; key: string } | null };
  const most = Math.max(...places.map(({ values }) => values.size));
  for (const key of places.filter(({ values }) => values.size === most)) {
    for (const unit of table) {
      const shared = [...key.values].filter((value) => unit.values.has(value)).length;
      const overlap = shared / (key.values.size + unit.values.size - shared);
      if (overlap > best.overlap) best = { overlap, keys: { unit: unit.name, key: key.name } };
    }
  }
  return best.keys;
}
