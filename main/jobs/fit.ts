// The stages of a fit, each a job: begin, one for each chain, the estimates in parts, conclude.
import { InputError } from "../../core/errors.ts";
import { Chain, type Checkpoint, STREAMS, totalSweeps } from "../../core/plugin/chain.ts";
import type { Draw } from "../../core/plugin/model.ts";
import type { OptionValues, Options } from "../../core/plugin/options.ts";
import type { Findings } from "../../core/plugin/outputs.ts";
import { Rng } from "../../core/random/rng.ts";
import { counted } from "../../core/wording.ts";
import { getModel } from "../data/catalogue.ts";
import { type Input, readInput } from "../data/input.ts";
import type { Spec } from "../data/spec.ts";
import { planTargets } from "../data/targets.ts";
import { Cube } from "../project/cubes.ts";
import { appendDraws, readPosterior } from "../project/draws.ts";
import { Project } from "../project/project.ts";
import { type Run, createRun, getRun, loadPart, savePart, updateRun } from "../project/runs.ts";
import { drawsToUse, estimate, layoutFor } from "../results/estimates.ts";
import { loadFitted } from "../results/fitted.ts";
import { convergenceWarnings, inUserUnits, summariseParameter } from "../results/parameters.ts";
import { type Tally, scoreHoldout, tallying } from "../results/scores.ts";
import { type Results, variationsOf } from "../results/summary.ts";
import type { Feedback } from "./feedback.ts";

/** A kill loses at most this much of a chain. */
const CHECKPOINT_MS = 2000;
const CHUNK_BYTES = 4e6;

interface Named {
  path: string;
  name: string;
}

/** Everything that can refuse the spec happens here, before the project is touched. */
export async function beginRun({
  path,
  name,
  spec,
  owner,
}: Named & { spec: Spec; owner: number }): Promise<Run> {
  using project = Project.open(path);
  const variations = variationsOf(name, spec);
  for (const each of [{ name }, ...variations]) project.checkNewName(each.name);
  if (new Set(variations.map((each) => each.name.toLowerCase())).size < variations.length)
    throw new InputError('"compare" lists a value twice. List each once.');
  const model = getModel(spec.model);
  const { input, options } = await readInput(project, model, spec);
  const values = options as OptionValues<Options>;
  const seed = spec.sampler?.seed ?? 1;
  const stored: Input = { ...input, data: { ...input.data, shapes: undefined } };
  for (const each of variations) await rehearse(project, each.spec, seed);

  if (model.kind === "analysis") {
    const findings = model.analyse(input.data, values, new Rng(seed, STREAMS.findings));
    return project.write(() => {
      const run = createRun(project, { name, spec, sampling: null, owner });
      savePart(project, run, "input", stored);
      saveResults(project, run, findings, {
        parameters: [],
        statistics: {},
        scores: {},
        warnings: input.warnings,
      });
      return run;
    });
  }
  const prepared = model.prepare(input.data, values);
  const sampling = { ...model.sampling(prepared), ...spec.sampler, seed };
  return project.write(() => {
    const run = createRun(project, { name, spec, sampling, owner });
    savePart(project, run, "input", stored);
    savePart(project, run, "prepared", prepared);
    return run;
  });
}

/** Meets whatever would refuse a compared run, while there is still nothing to undo. */
async function rehearse(project: Project, spec: Spec, seed: number): Promise<void> {
  const model = getModel(spec.model);
  const { input, options } = await readInput(project, model, spec);
  const values = options as OptionValues<Options>;
  if (model.kind === "analysis") model.analyse(input.data, values, new Rng(seed, STREAMS.findings));
  else model.prepare(input.data, values);
}

function saveResults(project: Project, run: Run, findings: Findings, host: Results): void {
  const statistics = { ...host.statistics, ...findings.statistics };
  const warnings = [...host.warnings, ...(findings.warnings ?? [])];
  savePart(project, run, "summary", {
    ...host,
    headline: findings.headline,
    statistics,
    warnings,
  } satisfies Results);
  savePart(project, run, "outputs", findings.outputs ?? []);
}

export async function runChain(
  { path, name, index }: Named & { index: number },
  feedback: Feedback,
): Promise<void> {
  using project = Project.open(path);
  const { run, model, input, prepared } = loadFitted(project, getRun(project, name));
  const sampling = run.sampling!;
  const chain = new Chain(
    model.sampler(prepared),
    sampling,
    index,
    loadPart<Checkpoint>(project, run, `checkpoint ${index}`),
  );
  const parameters = model.parameters(prepared);
  const traced = Math.max(
    0,
    parameters.findIndex((parameter) => !parameter.detail),
  );
  const convert = inUserUnits(parameters[traced], input.data.angles);
  let pending: Draw[] = [];
  let latest: Draw | undefined;
  let savedAt = performance.now();
  while (!chain.finished) {
    const draw = chain.advance();
    if (draw) pending.push((latest = draw));
    const bytes = pending.length * ((latest?.latent.byteLength ?? 0) + 8 * parameters.length);
    if (chain.finished || bytes > CHUNK_BYTES || performance.now() - savedAt > CHECKPOINT_MS) {
      project.write(() => {
        appendDraws(project, run, index, pending);
        savePart(project, run, `checkpoint ${index}`, chain.checkpoint());
      });
      pending = [];
      savedAt = performance.now();
    }
    if (feedback.isDue()) {
      const trace = latest && {
        label: parameters[traced].label,
        value: convert(latest.parameters[traced]),
      };
      await feedback.report({ fraction: chain.sweeps / totalSweeps(sampling), trace });
    }
  }
}

/** Gives the run a fresh cube for its estimates. False if the model predicts nothing. */
export async function beginEstimates({ path, name }: Named): Promise<boolean> {
  using project = Project.open(path);
  const fitted = loadFitted(project, getRun(project, name));
  const { run, model, input } = fitted;
  if (!model.predict) return false;
  const plan = await planTargets(project, model, input, run.spec.data, {});
  const layout = layoutFor(
    fitted,
    plan,
    undefined,
    input.heldOut.includes(1) ? ["observed", "crps"] : ["observed"],
  );
  project.write(() => {
    updateRun(project, run.id, { cube: Cube.create(project, layout, plan.place).id });
    if (run.cube !== null) Cube.remove(project, run.cube);
  });
  return true;
}

export async function estimateRun(
  { path, name, part, parts }: Named & { part: number; parts: number },
  feedback: Feedback,
): Promise<Tally & { empty: number }> {
  using project = Project.open(path);
  const fitted = loadFitted(project, getRun(project, name));
  const plan = await planTargets(project, fitted.model, fitted.input, fitted.run.spec.data, {});
  const { tally, watch } = tallying(fitted.input);
  const share = { part, parts, draws: drawsToUse(fitted, plan) };
  const empty = await estimate(
    project,
    fitted,
    plan,
    new Cube(project, fitted.run.cube!),
    share,
    feedback,
    watch,
  );
  return { ...tally, empty };
}

export function concludeRun({
  path,
  name,
  tallies,
}: Named & { tallies: (Tally & { empty: number })[] }): void {
  using project = Project.open(path);
  const { run, model, input, prepared } = loadFitted(project, getRun(project, name));
  const declared = model.parameters(prepared);
  const posterior = readPosterior(project, run, declared);
  const parameters = declared.map((parameter) =>
    summariseParameter(parameter, posterior, input.data.angles),
  );
  const findings = model.findings(
    prepared,
    posterior,
    new Rng(run.sampling!.seed, STREAMS.findings),
  );

  const total = (key: "goodnessOfFit" | "penalty" | "empty"): number =>
    tallies.reduce((sum, tally) => sum + tally[key], 0);
  const loss = {
    goodnessOfFit: total("goodnessOfFit"),
    penalty: total("penalty"),
    predictiveLoss: total("goodnessOfFit") + total("penalty"),
  };
  const warnings = [
    ...(model.kind === "chain" ? convergenceWarnings(parameters) : []),
    ...input.warnings,
  ];
  if (total("empty") > 0) warnings.push(emptyWarning(total("empty")));
  const heldOut = tallies.flatMap((tally) => tally.heldOut).sort((a, b) => a.cell - b.cell);
  const scores = scoreHoldout(input, heldOut, warnings);
  project.write(() => {
    saveResults(project, run, findings, {
      parameters,
      statistics: tallies.length > 0 && !input.data.angles ? loss : {},
      scores,
      warnings,
    });
    if (run.cube === null) return;
    const cube = new Cube(project, run.cube);
    writeWhole(cube, "observed", input.observed);
    if (heldOut.length === 0) return;
    const scored = new Float64Array(input.observed.length).fill(NaN);
    for (const { cell, probabilistic } of heldOut) scored[cell] = probabilistic.crps;
    writeWhole(cube, "crps", scored);
  });
}

export function emptyWarning(cells: number): string {
  return `No estimate for ${counted(cells, "value")}, because a covariate is unknown at that place and time.`;
}

function writeWhole(cube: Cube, statistic: string, values: Float64Array): void {
  const { sites, times } = cube.layout;
  for (let row = 0; row < values.length / sites; row++) {
    cube.write(
      Math.floor(row / times.length),
      statistic,
      row % times.length,
      0,
      values.subarray(row * sites, (row + 1) * sites),
    );
  }
}
