// Everything that Moraine does. Each door is a thin way to call these.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import { predictionRequest } from "../data/prediction-request.ts";
import { type Spec, checked, parseSpec } from "../data/spec.ts";
import { importSettings } from "../formats/settings.ts";
import { type Launcher, Pool, launchChild } from "../jobs/pool.ts";
import { type Layer, getLayer, listLayers, readRows } from "../project/layers.ts";
import { VIEW_CELLS } from "../project/overviews.ts";
import { Project } from "../project/project.ts";
import { listRuns } from "../project/runs.ts";
import { findMappable, sampleValues, seriesAt } from "../results/mappable.ts";
import { readSummary } from "../results/summary.ts";
import { Activities } from "./activity.ts";
import {
  BUILD,
  homeFolder,
  listFolder,
  makeFolder,
  recentProjects,
  rememberProject,
  unusedFolder,
} from "./places.ts";
import { remove } from "./remove.ts";
import { fitRun, predictFrom, resumeRun } from "./workflows.ts";

export type LayerInfo = Pick<Layer, "name" | "kind" | "count" | "fields" | "notes" | "origin"> & {
  crs: string | null;
};

const path = z
  .string()
  .min(1)
  .transform((given) => resolve(given));
const files = z.union([path.transform((one) => [one]), z.array(path).min(1)]);
const index = z.int().min(0);
const box = z.tuple([z.number(), z.number(), z.number(), z.number()]);
const side = index.max(2 * VIEW_CELLS);
const window = z.object({
  stride: z.int().min(1),
  column: index,
  row: index,
  columns: side,
  rows: side,
});
const inProject = { project: path };
const named = { project: path, name: z.string() };
const band = { ...named, variable: index, statistic: z.string() };

/** An operation checks its own arguments, whichever door they came through. */
function operation<Shape extends z.ZodRawShape, Result>(
  shape: Shape,
  perform: (input: z.output<z.ZodObject<Shape>>) => Result,
): (input: z.input<z.ZodObject<Shape>>) => Promise<Awaited<Result>> {
  const schema = z.object(shape);
  return async (input): Promise<Awaited<Result>> =>
    await perform(checked("The request", schema, input));
}

function withProject<T>(project: string, read: (open: Project) => T): T {
  using open = Project.open(project);
  return read(open);
}

function describeLayer({ name, kind, count, crs, fields, notes, origin }: Layer): LayerInfo {
  return { name, kind, count, crs: crs?.id ?? null, fields, notes, origin };
}

/** Loaded on demand: the plugins are most of the code. */
const catalogue = (): Promise<typeof import("../data/catalogue.ts")> =>
  import("../data/catalogue.ts");

export function createService(launch: Launcher = launchChild) {
  const pool = new Pool(launch);
  const activities = new Activities(pool);
  const urgent = { urgent: true };

  const operations = {
    home: operation({}, () => ({ folder: homeFolder(), recent: recentProjects() })),
    folder: operation({ folder: z.string().optional() }, ({ folder }) => listFolder(folder)),
    open: operation({ ...inProject, create: z.boolean().optional() }, ({ project, create }) => {
      if (create && dirname(project) === homeFolder()) mkdirSync(homeFolder(), { recursive: true });
      (create ? Project.create(project) : Project.open(project)).close();
      rememberProject(project);
      return { project };
    }),
    example: operation(
      { model: z.string(), folder: path.optional() },
      async ({ model, folder }) => {
        const source = join(BUILD, "examples", (await catalogue()).getModel(model).id);
        const target = folder ?? unusedFolder(`Example ${model}`);
        const [project, spec] = ["project.gpkg", "spec.json"].map((file) => join(target, file));
        const taken = [project, spec].find((file) => existsSync(file));
        if (taken) throw new InputError(`"${taken}" already exists. Choose another folder.`);
        makeFolder(target);
        for (const file of [project, spec])
          writeFileSync(file, readFileSync(join(source, basename(file))));
        return { project, specFile: spec, spec: JSON.parse(readFileSync(spec, "utf8")) as Spec };
      },
    ),
    models: operation({}, async () => (await catalogue()).describeModels()),
    model: operation({ id: z.string() }, async ({ id }) => {
      const { describeModel, getModel } = await catalogue();
      return describeModel(getModel(id));
    }),

    previewImport: operation({ file: files, ...importSettings.shape }, ({ file, ...settings }) =>
      pool.run("previewImport", { files: file, settings }, urgent),
    ),
    importFile: operation(
      { ...inProject, file: files, name: z.string().optional(), ...importSettings.shape },
      async ({ project, file, name, ...settings }) => {
        const job = {
          path: project,
          files: file,
          name: name ?? basename(file[0], extname(file[0])),
          settings,
        };
        const [layer] = await activities.start(project, job.name, (activity) =>
          activity.stage("Importing", "importFile", [job]),
        );
        return describeLayer(layer);
      },
    ),
    layers: operation(inProject, ({ project }) =>
      withProject(project, listLayers).map(describeLayer),
    ),
    rows: operation(
      { ...named, first: index, count: index.max(1000) },
      ({ project, name, first, count }) =>
        withProject(project, (open) => [...readRows(open, getLayer(open, name), first, count)]),
    ),
    sample: operation(
      {
        ...inProject,
        raster: z.string(),
        at: z.tuple([z.number(), z.number()]),
        variable: z.string().optional(),
      },
      ({ project, ...rest }) => pool.run("sampleRaster", { path: project, ...rest }, urgent),
    ),
    guessKeys: operation(
      { ...inProject, layer: z.string(), geometry: z.string() },
      ({ project, ...rest }) => pool.run("guessKeys", { path: project, ...rest }, urgent),
    ),
    previewJoin: operation(
      { ...inProject, layer: z.string(), unit: z.string(), geometry: z.string(), key: z.string() },
      ({ project, ...rest }) => pool.run("previewJoin", { path: project, ...rest }, urgent),
    ),

    fit: operation({ ...named, spec: z.unknown() }, async ({ project, name, spec }) => {
      const parsed = parseSpec(spec);
      await activities.start(project, name, (activity) => fitRun(activity, project, name, parsed));
      return withProject(project, (open) => readSummary(open, name));
    }),
    resume: operation({ ...named, draws: index.optional() }, async ({ project, name, draws }) => {
      await activities.start(project, name, (activity) =>
        resumeRun(activity, project, name, draws),
      );
      return withProject(project, (open) => readSummary(open, name));
    }),
    runs: operation(inProject, ({ project }) =>
      withProject(project, listRuns).map(
        ({ name, spec, status, sampling, created, seconds, error }) => ({
          name,
          model: spec.model,
          status,
          created,
          seconds,
          error,
          sampler: sampling,
          spec,
        }),
      ),
    ),
    summary: operation(named, ({ project, name }) =>
      withProject(project, (open) => readSummary(open, name)),
    ),
    predict: operation(
      { ...named, run: z.string(), ...predictionRequest.shape },
      async ({ project, name, run, ...request }) =>
        describeLayer(
          await activities.start(project, name, (activity) =>
            predictFrom(activity, { path: project, run, name, request }),
          ),
        ),
    ),
    exportTo: operation(
      { ...named, file: path, draws: z.boolean().optional(), variable: z.string().optional() },
      async ({ project, ...job }) => {
        await activities.start(project, job.name, (activity) =>
          activity.stage("Exporting", "exportTo", [{ path: project, ...job }]),
        );
        return { file: job.file };
      },
    ),
    remove: operation(named, ({ project, name }) =>
      withProject(project, (open) => remove(open, name)),
    ),

    activities: operation({}, () => activities.list()),
    cancel: operation({ id: index.optional() }, ({ id }) => activities.cancel(id)),

    layout: operation(named, ({ project, name }) =>
      withProject(project, (open) => findMappable(open, name).layout),
    ),
    drawing: operation({ ...named, view: box.optional() }, ({ project, ...rest }) =>
      pool.run("draw", { path: project, ...rest }, urgent),
    ),
    outputs: operation(named, ({ project, name }) =>
      pool.run("drawOutputs", { path: project, name }, urgent),
    ),
    values: operation(
      { ...band, time: index, window: window.optional() },
      ({ project, window, ...at }) =>
        window
          ? pool.run("readWindow", { path: project, window, ...at }, urgent)
          : withProject(project, (open) =>
              findMappable(open, at.name).read(at.variable, at.statistic, at.time),
            ),
    ),
    rose: operation({ ...named, site: index, time: index }, ({ project, ...where }) =>
      pool.run("predictiveRose", { path: project, ...where }, urgent),
    ),
    distribution: operation(band, ({ project, name, variable, statistic }) =>
      withProject(project, (open) => sampleValues(findMappable(open, name), variable, statistic)),
    ),
    series: operation(
      { ...named, variable: index, site: index },
      ({ project, name, variable, site }) =>
        withProject(project, (open) => seriesAt(findMappable(open, name), variable, site)),
    ),
  };

  /** Running work is cancelled, and keeps its checkpoints. */
  async function close(): Promise<void> {
    await activities.cancel();
    pool.close();
  }
  return { operations, close };
}

export type Service = ReturnType<typeof createService>;
export type Operations = Service["operations"];
