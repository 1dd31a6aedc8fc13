// Runs stored draws through a model's predictor, a block of targets at a time, into a cube.
import { NumericalError } from "../../core/errors.ts";
import type { Targets } from "../../core/plugin/data.ts";
import type { Draw } from "../../core/plugin/model.ts";
import { streamsFor } from "../../core/plugin/prediction.ts";
import type { TargetPlan } from "../data/targets.ts";
import type { Feedback } from "../jobs/feedback.ts";
import type { Cube, CubeLayout } from "../project/cubes.ts";
import { readDraws } from "../project/draws.ts";
import type { Project } from "../project/project.ts";
import { type CellSummary, responseSummary, surfaceSummary } from "./cell-summary.ts";
import type { Fitted } from "./fitted.ts";

/** All draws of one block are held at once, since quantiles need them. */
const BLOCK_BYTES = 96e6;
const MOST_BLOCK_TARGETS = 2048;
const CACHED_DRAW_BYTES = 150e6;
/** Cells gathered together, so that each line of memory is fetched once. */
const TILE = 16;

/** 1,000 draws for up to 200,000 cells, falling to 200 for a million or more. */
export function drawsToUse({ run }: Fitted, plan: TargetPlan, asked?: number): number {
  const affordable = Math.floor(2e8 / (plan.wanted.length * plan.timeLabels.length));
  return Math.min(
    run.sampling!.chains * run.sampling!.draws,
    asked ?? Math.max(200, Math.min(1000, affordable)),
  );
}

export function layoutFor(
  { model, input, prepared }: Fitted,
  plan: TargetPlan,
  threshold?: number,
  extra: string[] = [],
): CubeLayout {
  const { variables, angles } = input.data;
  const statistics = [...responseSummary(input.data, threshold).statistics, ...extra];
  const surfaces = model.predict!.surfaces?.(prepared) ?? [];
  return {
    sites: plan.size,
    times: plan.timeLabels,
    variables: [
      ...variables.map((name) => ({ name, label: name, statistics, angles })),
      ...surfaces.map((surface) => ({
        ...surface,
        statistics: surfaceSummary.statistics,
        surface: true,
      })),
    ],
    bytes: plan.place.type === "grid" && !plan.areOwn ? 4 : 8,
    threshold,
  };
}

export interface Share {
  /** This job takes blocks `part`, `part + parts`, … The blocks do not depend on `parts`. */
  part: number;
  parts: number;
  draws: number;
}

/** Sees each response cell's draws, on the model's scale. `cell` counts variables × times × targets. */
export type Watcher = (cell: number, value: Float64Array, observation: Float64Array) => void;

/** Returns the number of response cells left empty for want of a covariate. */
export async function estimate(
  project: Project,
  fitted: Fitted,
  plan: TargetPlan,
  cube: Cube,
  share: Share,
  feedback: Feedback,
  watch?: Watcher,
): Promise<number> {
  const { run, model, input, prepared } = fitted;
  const { variables, times, threshold } = cube.layout;
  const responses = input.data.variables.length;
  const timesOf = (variable: number): number => (variables[variable].constant ? 1 : times.length);
  const lengths = [
    responses * times.length,
    responses * times.length,
    ...variables.slice(responses).map((_, k) => timesOf(responses + k)),
  ];
  const total = plan.wanted.length;
  const bytesPerTarget = 8 * share.draws * lengths.reduce((a, b) => a + b);
  const blocks = Math.ceil(
    total / Math.max(1, Math.min(MOST_BLOCK_TARGETS, Math.floor(BLOCK_BYTES / bytesPerTarget))),
  );
  const size = Math.ceil(total / blocks);
  const buffers = lengths.map((length) => new Float64Array(share.draws * length * size));
  const draws = thinnedDraws(project, fitted, share.draws);
  const summary = responseSummary(input.data, threshold);
  let empty = 0;

  for (let block = share.part; block * size < total; block += share.parts) {
    const first = block * size;
    const targets = await plan.block(first, Math.min(size, total - first));
    const { count } = targets;
    const predictor = model.predict!.predictor(prepared, targets);
    let index = 0;
    for (const draw of draws()) {
      const [value, observation, ...surfaces] = buffers.map((buffer, k) =>
        buffer.subarray(index * lengths[k] * count, (index + 1) * lengths[k] * count),
      );
      predictor(draw, streamsFor(run.sampling!.seed, index++, block), {
        value,
        observation,
        surfaces,
      });
      if (feedback.isDue())
        await feedback.report({
          fraction: (block + (share.parts * index) / share.draws / 2) / blocks,
        });
    }

    const sites = plan.wanted.subarray(first, first + count);
    const results: [number, number, CellSummary, Float64Array[]][] = [];
    for (const variable of variables.keys()) {
      const isResponse = variable < responses;
      const k = isResponse ? 0 : variable - responses + 2;
      const sources = isResponse ? buffers.slice(0, 2) : [buffers[k]];
      for (let time = 0; time < timesOf(variable); time++) {
        const row = isResponse ? variable * times.length + time : time;
        const how = isResponse ? summary : surfaceSummary;
        const bands = how.statistics.map(() =>
          new Float64Array(sites[count - 1] - sites[0] + 1).fill(NaN),
        );
        forEachCell(
          sources,
          row * count,
          count,
          lengths[k] * count,
          share.draws,
          (target, value, observation) => {
            if (Number.isNaN(value[0])) {
              if (isResponse) empty += expectUnknown(targets, time, target);
              return;
            }
            if (isResponse) watch?.(row * total + first + target, value, observation);
            const statistics = how.of(value, observation);
            if (!Number.isFinite(statistics[0]))
              throw new NumericalError(
                `An estimate of "${variables[variable].name}" is not a finite number.`,
              );
            for (let band = 0; band < bands.length; band++)
              bands[band][sites[target] - sites[0]] = statistics[band];
          },
        );
        results.push([variable, time, how, bands]);
      }
    }
    project.write(() => {
      for (const [variable, time, how, bands] of results) {
        how.statistics.forEach((statistic, band) =>
          cube.write(variable, statistic, time, sites[0], bands[band]),
        );
      }
    });
  }
  return empty;
}

/** A prediction may be missing only where a covariate is. */
function expectUnknown({ columns, count }: Targets, time: number, target: number): 1 {
  if (
    Object.values(columns).some((inRole) =>
      inRole.some(({ values }) => Number.isNaN(values[time * count + target])),
    )
  )
    return 1;
  throw new NumericalError("The model predicted a value that is not a number.");
}

/** Evenly spaced draws, from memory if they are small and otherwise from the project each time. */
export function thinnedDraws(
  project: Project,
  { run }: Fitted,
  count: number,
): () => Iterable<Draw> {
  const stored = run.sampling!.chains * run.sampling!.draws;
  const read = (): Iterable<Draw> =>
    readDraws(project, run, (index) => (index * count) % stored < count);
  const [sample] = read();
  if (count * (sample.latent.byteLength + sample.parameters.byteLength) > CACHED_DRAW_BYTES)
    return read;
  const kept = [...read()];
  return () => kept;
}

/** Visits `count` consecutive cells of buffers that are draws × `stride`, with each cell's draws in a row. */
function forEachCell(
  sources: Float64Array[],
  start: number,
  count: number,
  stride: number,
  draws: number,
  visit: (cell: number, first: Float64Array, second: Float64Array) => void,
): void {
  const tiles = sources.map(() => new Float64Array(TILE * draws));
  const views = tiles.map((tile) =>
    Array.from({ length: TILE }, (_, k) => tile.subarray(k * draws, (k + 1) * draws)),
  );
  for (let first = 0; first < count; first += TILE) {
    const width = Math.min(TILE, count - first);
    for (const [index, source] of sources.entries()) {
      const tile = tiles[index];
      for (let draw = 0, at = start + first; draw < draws; draw++, at += stride) {
        for (let k = 0; k < width; k++) tile[k * draws + draw] = source[at + k];
      }
    }
    for (let k = 0; k < width; k++) visit(first + k, views[0][k], views.at(-1)![k]);
  }
}
