import { createWriteStream, existsSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { InputError } from "../../core/errors.ts";
import type { Output } from "../../core/plugin/outputs.ts";
import { listed } from "../../core/wording.ts";
import type { Input } from "../data/input.ts";
import { csvText, geoJsonText } from "../formats/write-features.ts";
import { writeGeoTiff } from "../formats/write-geotiff.ts";
import { Cube } from "../project/cubes.ts";
import { readPosterior } from "../project/draws.ts";
import {
  type Feature,
  type FeatureSource,
  type Layer,
  type Value,
  findLayer,
  listLayers,
  readRows,
  readShapes,
} from "../project/layers.ts";
import { Project } from "../project/project.ts";
import { type Run, findRun, getFinishedRun, listRuns, loadPart } from "../project/runs.ts";
import { ESTIMATE } from "../results/cell-summary.ts";
import { loadFitted } from "../results/fitted.ts";
import { inUserUnits } from "../results/parameters.ts";
import { chooseVariables, cubeRows } from "../results/rows.ts";

export interface ExportJob {
  path: string;
  name: string;
  file: string;
  draws?: boolean;
  /** One variable or surface, instead of every response. */
  variable?: string;
}

const ENDINGS = [".csv", ".geojson", ".json", ".tif", ".tiff"];
const BATCH_ROWS = 5000;

export async function exportTo(job: ExportJob): Promise<void> {
  const { name, file } = job;
  const ending = extname(file).toLowerCase();
  using project = Project.open(job.path);
  const layer = findLayer(project, name);
  if (!layer && !findRun(project, name)) {
    const names = [...listLayers(project), ...listRuns(project)].map((each) => each.name);
    throw new InputError(
      `The project has no layer or run "${name}". It has: ${listed(names, 20) || "nothing"}.`,
    );
  }
  if (!ENDINGS.includes(ending))
    throw new InputError(
      `Moraine cannot write "${file}". End the name with .csv, .geojson or .tif.`,
    );
  if (!existsSync(dirname(file)))
    throw new InputError(`There is no folder "${dirname(file)}" to export to. Create it first.`);
  if (existsSync(file) && statSync(file).isDirectory())
    throw new InputError(`"${file}" is a folder. Choose another name for the file.`);
  if (job.draws && (layer || ending !== ".csv"))
    throw new InputError("Draws are exported from a run, to a .csv file.");
  const run = layer ? undefined : getFinishedRun(project, name);
  const cubeId = (layer ?? run)!.cube;
  const cube = typeof cubeId === "number" ? new Cube(project, cubeId) : undefined;
  const place = cube?.place();
  if (job.variable !== undefined && (!cube || job.draws))
    throw new InputError(
      `${job.draws ? "Draws are" : `"${name}" is`} exported whole. Leave out --variable.`,
    );

  // Written aside and then renamed, so that a failure leaves any earlier file as it was.
  const aside = `${file}.${process.pid}.part`;
  try {
    if (ending.startsWith(".tif")) {
      if (place?.type !== "grid")
        throw new InputError(
          `"${name}" is not a raster, so it cannot be a GeoTIFF. Export it as .csv or .geojson, or predict on a grid (--cell).`,
        );
      await writeGeoTiff(aside, { cube: cube!, ...place }, chooseVariables(cube!, job.variable));
    } else {
      const source = job.draws
        ? drawRows(project, run!)
        : rowsOf(project, layer, run, cube, job.variable);
      await pipeline(
        ending === ".csv" ? csvText(source, layer !== undefined) : geoJsonText(source),
        createWriteStream(aside),
      );
    }
    renameSync(aside, file);
  } finally {
    for (const leftover of [aside, `${aside}.aux.xml`]) rmSync(leftover, { force: true });
  }
}

function rowsOf(
  project: Project,
  layer: Layer | undefined,
  run: Run | undefined,
  cube: Cube | undefined,
  variable?: string,
): FeatureSource {
  if (layer && layer.kind !== "raster" && (!cube || variable === undefined))
    return layerRows(project, layer);
  if (!cube) {
    const table = loadPart<Output[]>(project, run!, "outputs")!.find(
      (output) => output.type === "table",
    );
    if (!table) throw new InputError(`"${run!.name}" has no table to export. See its summary.`);
    return plainRows(table.columns, table.rows);
  }
  const variables = chooseVariables(cube, variable);
  const { statistics, surface } = cube.layout.variables[variables[0]];
  if (run)
    return cubeRows(
      project,
      cube,
      variables,
      surface ? statistics : ["observed", ...ESTIMATE],
      loadPart<Input>(project, run, "input")!,
    );
  const place = cube.place();
  return cubeRows(project, cube, variables, statistics, {
    keys: "names" in place ? place.names : undefined,
  });
}

function plainRows(columns: string[], rows: Value[][]): FeatureSource {
  return {
    fields: columns.map((name) => ({ name, type: "text" })),
    notes: [],
    batches: () => [rows.map((values) => ({ values }))],
  };
}

function layerRows(project: Project, layer: Layer): FeatureSource {
  const shapes = layer.kind === "table" ? [] : readShapes(project, layer);
  const pointType = shapes.some((shape) => shape && shape.length > 1) ? "MULTIPOINT" : "POINT";
  const type =
    layer.kind === "polygons"
      ? "MULTIPOLYGON"
      : layer.kind === "lines"
        ? "MULTILINESTRING"
        : pointType;
  function* batches(): Generator<Feature[]> {
    let batch = [];
    let row = 0;
    for (const values of readRows(project, layer)) {
      if (batch.push({ values, shape: shapes[row++] }) < BATCH_ROWS) continue;
      yield batch;
      batch = [];
    }
    yield batch;
  }
  return {
    fields: layer.fields,
    geometry: layer.crs ? { type, crs: layer.crs } : undefined,
    notes: [],
    batches,
  };
}

/** As R's posterior reads them. */
function drawRows(project: Project, run: Run): FeatureSource {
  const { model, input, prepared } = loadFitted(project, run);
  const parameters = model.parameters(prepared);
  const posterior = readPosterior(project, run, parameters);
  const columns = parameters.map((parameter) =>
    posterior.parameter(parameter.name).map(inUserUnits(parameter, input.data.angles)),
  );
  const { draws } = run.sampling!;
  const rows = Array.from({ length: posterior.count }, (_, k) => [
    1 + Math.floor(k / draws),
    1 + (k % draws),
    ...columns.map((column) => column[k]),
  ]);
  return plainRows(
    [".chain", ".iteration", ...parameters.map((parameter) => parameter.name)],
    rows,
  );
}
