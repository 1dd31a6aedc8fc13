// The order of the jobs in a fit and in a prediction, and what is left when one stops.
import { InputError } from "../../core/errors.ts";
import type { Spec } from "../data/spec.ts";
import { JobDied } from "../jobs/pool.ts";
import type { PredictionJob } from "../jobs/predict.ts";
import { Cube } from "../project/cubes.ts";
import type { Layer } from "../project/layers.ts";
import { Project } from "../project/project.ts";
import { type Run, findRun, getRun, updateRun } from "../project/runs.ts";
import { variationsOf } from "../results/summary.ts";
import { type Activity, Cancelled } from "./activity.ts";

export async function fitRun(
  activity: Activity,
  path: string,
  name: string,
  spec: Spec,
): Promise<void> {
  for (const each of [{ name, spec }, ...variationsOf(name, spec)]) {
    const started = performance.now();
    activity.status.name = each.name;
    const [run] = await activity.stage("Preparing", "beginRun", [
      { path, name: each.name, spec: each.spec, owner: process.pid },
    ]);
    await finishRun(activity, path, run, started);
  }
}

/** Also finishes the compared runs that an interruption cut short, or never let start. */
export async function resumeRun(
  activity: Activity,
  path: string,
  name: string,
  draws?: number,
): Promise<void> {
  using project = Project.open(path);
  await resumeOne(activity, project, name, draws);
  for (const each of variationsOf(name, getRun(project, name).spec)) {
    const status = findRun(project, each.name)?.status;
    if (!status) await fitRun(activity, path, each.name, each.spec);
    else if (status === "interrupted" || status === "cancelled")
      await resumeOne(activity, project, each.name);
  }
}

async function resumeOne(
  activity: Activity,
  project: Project,
  name: string,
  draws?: number,
): Promise<void> {
  activity.status.name = name;
  const run = getRun(project, name);
  if (run.status === "running")
    throw new InputError(`"${name}" is still running. Wait for it, or cancel it.`);
  if (draws !== undefined && !run.sampling)
    throw new InputError(`"${name}" is an analysis, and has no draws to add to.`);
  const sampling = run.sampling && { ...run.sampling, draws: draws ?? run.sampling.draws };
  if (sampling && sampling.draws < run.sampling!.draws) {
    throw new InputError(
      `"${name}" is already set for ${run.sampling!.draws} draws in each chain. --draws is the new total, so it cannot be fewer.`,
    );
  }
  if (run.status === "done" && sampling?.draws === run.sampling?.draws) return;
  project.write(() => {
    // Two hosts that both took the run would each append their draws to its chains.
    if (JSON.stringify(getRun(project, name)) !== JSON.stringify(run))
      throw new InputError(`"${name}" has just been resumed elsewhere. Wait for it.`);
    updateRun(project, run.id, { status: "running", owner: process.pid, error: null, sampling });
  });
  await finishRun(activity, project.path, { ...run, sampling }, performance.now());
}

async function finishRun(
  activity: Activity,
  path: string,
  run: Run,
  started: number,
): Promise<void> {
  using project = Project.open(path);
  project.beginWriting();
  const job = { path, name: run.name };
  const seconds = (): number => run.seconds + (performance.now() - started) / 1000;
  try {
    if (run.sampling) {
      await activity.stage(
        "Running chains",
        "runChain",
        Array.from({ length: run.sampling.chains }, (_, index) => ({ ...job, index })),
      );
      const [predicts] = await activity.stage("Estimating", "beginEstimates", [job]);
      const tallies = predicts
        ? await activity.stage(
            "Estimating",
            "estimateRun",
            activity.shares().map((share) => ({ ...job, ...share })),
          )
        : [];
      await activity.stage("Summarising", "concludeRun", [{ ...job, tallies }]);
    }
    updateRun(project, run.id, { status: "done", owner: null, seconds: seconds() });
  } catch (error) {
    const status =
      error instanceof Cancelled
        ? "cancelled"
        : error instanceof JobDied
          ? "interrupted"
          : "failed";
    updateRun(project, run.id, {
      status,
      owner: null,
      seconds: seconds(),
      error: (error as Error).message,
    });
    throw error;
  }
}

export async function predictFrom(activity: Activity, job: PredictionJob): Promise<Layer> {
  const [cube] = await activity.stage("Preparing", "beginPrediction", [job]);
  using project = Project.open(job.path);
  project.beginWriting();
  try {
    const empties = await activity.stage(
      "Predicting",
      "estimatePrediction",
      activity.shares().map((share) => ({ ...job, ...share, cube })),
    );
    const [layer] = await activity.stage("Saving", "concludePrediction", [
      { ...job, cube, empty: empties.reduce((a, b) => a + b) },
    ]);
    return layer;
  } catch (error) {
    Cube.remove(project, cube);
    throw error;
  }
}
