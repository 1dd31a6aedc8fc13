// The stages of a prediction, each a job: begin, the estimates in parts, conclude.
import { binCounts } from "../../core/circular/sample.ts";
import { InputError } from "../../core/errors.ts";
import { emptyPrediction, streamsFor } from "../../core/plugin/prediction.ts";
import type { PredictionRequest } from "../data/prediction-request.ts";
import { type TargetPlan, checkCovariates, planTargets } from "../data/targets.ts";
import { Cube } from "../project/cubes.ts";
import { type Layer, addFeatures, findLayer } from "../project/layers.ts";
import { Project } from "../project/project.ts";
import { registerRaster } from "../project/rasters.ts";
import { getFinishedRun } from "../project/runs.ts";
import { drawsToUse, estimate, layoutFor, thinnedDraws } from "../results/estimates.ts";
import { type Fitted, loadFitted } from "../results/fitted.ts";
import { chooseVariables, cubeRows } from "../results/rows.ts";
import type { Feedback } from "./feedback.ts";
import { emptyWarning } from "./fit.ts";

export interface PredictionJob {
  path: string;
  run: string;
  name: string;
  request: PredictionRequest;
}

async function load(
  project: Project,
  { run, request }: Pick<PredictionJob, "run" | "request">,
): Promise<{ fitted: Fitted; plan: TargetPlan }> {
  const fitted = loadFitted(project, getFinishedRun(project, run));
  const { model, input } = fitted;
  if (!model.predict)
    throw new InputError(`${model.id} makes no predictions. See the run's summary.`);
  if (input.data.angles && request.exceeds !== undefined)
    throw new InputError("One direction does not exceed another. Leave out --exceeds.");
  return { fitted, plan: await planTargets(project, model, input, fitted.run.spec.data, request) };
}

/** Checks the request, and returns the cube that the parts will fill. */
export async function beginPrediction(job: PredictionJob): Promise<number> {
  using project = Project.open(job.path);
  project.checkNewName(job.name);
  const { fitted, plan } = await load(project, job);
  await checkCovariates(plan);
  return Cube.create(project, layoutFor(fitted, plan, job.request.exceeds), plan.place).id;
}

export async function estimatePrediction(
  job: PredictionJob & { cube: number; part: number; parts: number },
  feedback: Feedback,
): Promise<number> {
  using project = Project.open(job.path);
  const { fitted, plan } = await load(project, job);
  const share = {
    part: job.part,
    parts: job.parts,
    draws: drawsToUse(fitted, plan, job.request.draws),
  };
  return await estimate(project, fitted, plan, new Cube(project, job.cube), share, feedback);
}

export async function concludePrediction(
  job: PredictionJob & { cube: number; empty: number },
): Promise<Layer> {
  using project = Project.open(job.path);
  const { fitted, plan } = await load(project, job);
  const cube = new Cube(project, job.cube);
  const notes = [
    `Predicted from ${drawsToUse(fitted, plan, job.request.draws).toLocaleString("en-US")} draws of "${job.run}".`,
    ...plan.warnings,
  ];
  if (job.empty > 0) notes.push(emptyWarning(job.empty));
  const { place } = plan;
  const origin = { run: job.run, request: job.request };
  if (place.type === "grid") {
    project.checkNewName(job.name);
    return project.write(() => registerRaster(project, job.name, cube, place.crs, notes, origin));
  }
  const rows = cubeRows(
    project,
    cube,
    chooseVariables(cube),
    cube.layout.variables[0].statistics,
    plan,
  );
  return await addFeatures(project, job.name, { ...rows, notes }, { cube: cube.id, origin });
}

const ROSE_BINS = 36;
const ROSE_DRAWS = 500;

/** The distribution of a new direction at one site and time of a run, or of a prediction. */
export async function predictiveRose({
  path,
  name,
  site,
  time,
}: {
  path: string;
  name: string;
  site: number;
  time: number;
}): Promise<number[] | null> {
  using project = Project.open(path);
  const { fitted, plan } = await load(
    project,
    findLayer(project, name)?.origin ?? { run: name, request: {} },
  );
  const { run, model, prepared } = fitted;
  if (!plan.wanted.includes(site)) return null;
  const targets = await plan.block(plan.wanted.indexOf(site), 1);
  const predictor = model.predict!.predictor(prepared, targets);
  const out = emptyPrediction(1, targets, model.predict!.surfaces?.(prepared) ?? []);
  const directions = Array.from(thinnedDraws(project, fitted, ROSE_DRAWS)(), (draw, index) => {
    predictor(draw, streamsFor(run.sampling!.seed, index, 0), out);
    return out.observation[time];
  });
  return directions.includes(NaN) ? null : binCounts(directions, ROSE_BINS);
}
