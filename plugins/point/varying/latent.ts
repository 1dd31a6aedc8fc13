// What a draw stores, all on the design's scale: the grid index, the coordinates, then β, α and b.
import { mean } from "../../../core/stats/summary.ts";
import type { Design } from "./design.ts";
import { type Hyperparameters, type Priors, coordinateCount, hyperparametersAt } from "./priors.ts";

export interface Unknowns {
  hyper: Hyperparameters;
  /** β: spatial terms × stations. */
  surfaces: Float64Array;
  /** α for each constant term. */
  constants: Float64Array;
  /** b: phases × dynamic terms. */
  path: Float64Array;
}

export function createLatent(design: Design, gridIndex: number, position: Float64Array) {
  const { spatial, stations, constant, dynamic, phases } = design;
  const count = spatial.length * stations.length + constant.length + dynamic.length * phases.length;
  const latent = new Float64Array(1 + position.length + count);
  latent[0] = gridIndex;
  latent.set(position, 1);
  return { latent, coefficients: latent.subarray(1 + position.length) };
}

/** Its arrays are views of `latent`, which is stored in double precision. */
export function unpack(
  design: Design,
  priors: Priors,
  latent: Float64Array | Float32Array,
): Unknowns {
  const values = latent instanceof Float64Array ? latent : Float64Array.from(latent);
  const surfacesAt = 1 + coordinateCount(priors);
  const constantsAt = surfacesAt + design.spatial.length * design.stations.length;
  const pathAt = constantsAt + design.constant.length;
  return {
    hyper: hyperparametersAt(priors, values[0], values.subarray(1)),
    surfaces: values.subarray(surfacesAt, constantsAt),
    constants: values.subarray(constantsAt, pathAt),
    path: values.subarray(pathAt),
  };
}

/**
 * A term's α, and its β and b averaged over the stations and the observed times. The data fix their
 * sum far better than any one of them.
 */
export function partsOf(design: Design, { constants, surfaces, path }: Unknowns, term: number) {
  const { constant, spatial, dynamic, phases } = design;
  const n = design.stations.length;
  const surface = spatial.indexOf(term);
  const series = dynamic.indexOf(term);
  let inTime = 0;
  if (series >= 0) for (let at = series; at < path.length; at += dynamic.length) inTime += path[at];
  return {
    constant: constants[constant.indexOf(term)] ?? 0,
    inSpace: surface < 0 ? 0 : mean(surfaces.subarray(surface * n, (surface + 1) * n)),
    inTime: inTime / phases.length,
  };
}

/** A coefficient in the user's units. The intercept becomes the level at the covariates' centres. */
export function inUserUnits({ response, terms }: Design, term: number, value: number): number {
  return (value * response.spread) / terms[term].spread + (term === 0 ? response.centre : 0);
}
