import { Rng } from "../random/rng.ts";
import { STREAMS } from "./chain.ts";
import type { Targets } from "./data.ts";
import type { Prediction, Streams, Surface } from "./model.ts";

export function emptyPrediction(
  variables: number,
  targets: Targets,
  surfaces: Surface[],
): Prediction {
  const cells = targets.times.length * targets.count;
  return {
    value: new Float64Array(variables * cells),
    observation: new Float64Array(variables * cells),
    surfaces: surfaces.map((surface) => new Float64Array(surface.constant ? targets.count : cells)),
  };
}

/** The same run, draw and block always give the same prediction. */
export function streamsFor(seed: number, draw: number, block: number): Streams {
  return {
    shared: new Rng(seed, STREAMS.shared, draw),
    local: new Rng(seed, STREAMS.local, draw, block),
  };
}
