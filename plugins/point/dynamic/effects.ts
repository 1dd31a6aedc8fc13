// The spatial effect at a block of targets, rebuilt from the knots' weights.
import { cholesky } from "../../../core/linalg/cholesky.ts";
import { gram } from "../../../core/linalg/product.ts";
import { dot } from "../../../core/linalg/vector.ts";
import type { Targets } from "../../../core/plugin/data.ts";
import { drawFromCovariance } from "../../../core/random/multivariate.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { distancesKm, selectSites, type Sites } from "../../../core/spatial/sites.ts";
import { ScalarWalk } from "../../../core/statespace/scalar.ts";
import { basisAt, byRung, Ladder } from "./basis.ts";
import type { Prepared } from "./prepare.ts";
import type { Space } from "./space.ts";
import type { Plan, Step } from "./timeline.ts";

/** Writes u at its own targets' places in `out`, which is times × targets. */
export type EffectFiller = (steps: Step[], rng: Rng, out: Float64Array) => void;

/** Beyond this many joint targets, neighbouring rungs share the correlation of their remainders. */
const MOST_EXACTLY_JOINT = 300;
const RUNGS_SHARING = 16;
const JOINT_CACHE_BYTES = 2 ** 29;

/**
 * Under a predictive process a station's own record tells of its remainder. At full rank the stations
 * are the knots and have none, so there every target is treated alike.
 */
export function effectFillers(model: Prepared, targets: Targets, plan: Plan): EffectFiller[] {
  const { space } = model;
  const { sites } = targets;
  if (!space || !sites) return [];
  const stationAt = Array.from(targets.units, (unit) =>
    unit < 0 || space.fullRank ? -1 : model.stationOf[unit],
  );
  const block = (recorded: boolean): Block => {
    const members = [...stationAt.keys()].filter((k) => stationAt[k] >= 0 === recorded);
    return { space, plan, members, sites: selectSites(sites, members), width: targets.count };
  };
  const stations = stationAt.filter((station) => station >= 0);
  const fillers = [];
  if (stations.length > 0) fillers.push(atStations(model, block(true), stations));
  if (stations.length < targets.count) {
    fillers.push(atNewPlaces(block(false), targets.joint && space.fullRank));
  }
  return fillers;
}

interface Block {
  space: Space;
  plan: Plan;
  /** Indices among the targets, of which there are `width`. */
  members: number[];
  width: number;
  sites: Sites;
}

/** Writes a step's A'v to `drift`, and returns E. */
function interpolator({ space, sites }: Block): (step: Step, drift: Float64Array) => Float64Array {
  const knots = space.knots.x.length;
  const count = sites.x.length;
  const ladder = new Ladder(space);
  const basis = basisAt(space, sites);
  // Reading these back is most of the cost of a map, so they are held in single precision.
  const compactAt = byRung((knots / 2 + 1) * count, (rung) => {
    const { loadings, remainders } = basis(rung);
    return { loadings: new Float32Array(loadings), remainders };
  });
  return ({ rangeKm, weights }, drift) => {
    const { loadings, remainders } = compactAt(ladder.rungOf(rangeKm));
    combineRows(loadings, weights, drift);
    return remainders;
  };
}

/** out = Σ_k weights_k × row k, four rows to a pass. */
function combineRows(rows: Float32Array, weights: Float64Array, out: Float64Array): void {
  const count = out.length;
  out.fill(0);
  let k = 0;
  for (; k + 4 <= weights.length; k += 4) {
    const [a, b, c, d] = [weights[k], weights[k + 1], weights[k + 2], weights[k + 3]];
    for (let i = 0, at = k * count; i < count; i++, at++) {
      out[i] +=
        a * rows[at] + b * rows[at + count] + (c * rows[at + 2 * count] + d * rows[at + 3 * count]);
    }
  }
  for (; k < weights.length; k++) {
    for (let i = 0; i < count; i++) out[i] += weights[k] * rows[k * count + i];
  }
}

/** Given the weights, a station's path is a scalar random walk with drift A'v, seen through its record. */
function atStations(model: Prepared, block: Block, stations: number[]): EffectFiller {
  const { members, width, plan } = block;
  const { response, design, dates } = model;
  const terms = model.terms.length;
  const length = dates.count + plan.ahead.length;
  const interpolate = interpolator(block);
  const drifts = Array.from({ length }, () => new Float64Array(members.length));
  const walk = new ScalarWalk(length);
  const path = new Float64Array(length);
  walk.observations.fill(NaN);
  return (steps, rng, out) => {
    const remainders = steps.map((step, t) => interpolate(step, drifts[t]));
    walk.noiseVariances.set(steps.map((step) => step.noiseVariance));
    for (const [i, station] of stations.entries()) {
      for (let t = 0; t < length; t++) {
        walk.drifts[t] = drifts[t][i];
        walk.stepVariances[t] = steps[t].variance * remainders[t][i];
      }
      for (let t = 0, cell = station; t < dates.count; t++, cell += model.stations) {
        walk.observations[t] =
          response[cell] - dot(steps[t].coefficients, design, terms, 0, cell * terms);
      }
      walk.filter();
      walk.draw(rng, path);
      for (let k = 0; k < plan.wanted.length; k++)
        out[k * width + members[i]] = path[plan.wanted[k]];
    }
  };
}

/** u_t = Σ_(k ≤ t) (A_k'v_k + N(0, σ_k² E_k)). Independent remainders are drawn only at the times wanted. */
function atNewPlaces(block: Block, correlated: boolean): EffectFiller {
  const { members, width, plan } = block;
  const count = members.length;
  const interpolate = interpolator(block);
  const drawScores = correlated ? remainderScores(block) : undefined;
  const drift = new Float64Array(count);
  const effect = new Float64Array(count);
  const owed = new Float64Array(count);
  return (steps, rng, out) => {
    effect.fill(0);
    let t = 0;
    for (const [k, last] of plan.wanted.entries()) {
      owed.fill(0);
      for (; t <= last; t++) {
        const { variance, rangeKm } = steps[t];
        const remainders = interpolate(steps[t], drift);
        const scores = drawScores?.(rangeKm, rng);
        for (let i = 0; i < count; i++) {
          effect[i] += drift[i];
          if (scores) effect[i] += Math.sqrt(variance * remainders[i]) * scores[i];
          else owed[i] += variance * remainders[i];
        }
      }
      for (let i = 0; i < count; i++) {
        if (!correlated) effect[i] += Math.sqrt(owed[i]) * rng.normal();
        out[k * width + members[i]] = effect[i];
      }
    }
  };
}

/** Standard normals with the correlation of R − A'A, the error of kriging at full rank. */
function remainderScores({ space, sites }: Block): (rangeKm: number, rng: Rng) => Float64Array {
  const count = sites.x.length;
  const ladder = new Ladder(space);
  const basis = basisAt(space, sites);
  const distances = distancesKm(sites);
  const sharing = count > MOST_EXACTLY_JOINT ? RUNGS_SHARING : 1;
  const factorise = (rung: number) => {
    const out = ladder.ownCorrelations(distances, rung);
    const options = { transposeA: true, scale: -1, add: true, out };
    const factor = cholesky(
      gram(basis(rung).loadings, count, space.knots.x.length, options),
      count,
      out,
    );
    for (let start = 0; start < factor.length; start += count) {
      const sd = Math.sqrt(dot(factor, factor, count, start, start));
      for (let at = start; at < start + count; at++) factor[at] /= sd;
    }
    return factor;
  };
  const factorAt = byRung(count * count, factorise, JOINT_CACHE_BYTES);
  const scores = new Float64Array(count);
  return (rangeKm, rng) => {
    const rung = ladder.rungOf(rangeKm);
    const middle = rung - (rung % sharing) + Math.floor(sharing / 2);
    return drawFromCovariance(factorAt(middle), count, rng, scores);
  };
}
