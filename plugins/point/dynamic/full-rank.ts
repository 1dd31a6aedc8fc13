// Equation 1 of Finley, Banerjee and Gelfand (2012): R̃ is the stations' own correlation matrix.
import { cholesky, logDeterminant, solveLower } from "../../../core/linalg/cholesky.ts";
import { gram } from "../../../core/linalg/product.ts";
import { distancesKm } from "../../../core/spatial/sites.ts";
import { VectorWalk } from "../../../core/statespace/vector.ts";
import { byRung, Ladder } from "./basis.ts";
import type { Process } from "./process.ts";
import type { Space } from "./space.ts";

export function fullRank(space: Space, mostColumns: number): Process {
  const stations = space.stations.x.length;
  const ladder = new Ladder(space);
  const distances = distancesKm(space.stations);
  const factorsAt = byRung(2 * stations * stations, (rung) => {
    const covariance = ladder.ownCorrelations(distances, rung);
    const factor = cholesky(covariance, stations);
    return { covariance, factor, logDeterminant: logDeterminant(factor, stations) };
  });
  const walk = new VectorWalk(stations);
  const whitened = new Float64Array(stations * mostColumns);
  const weighed = new Float64Array(mostColumns * mostColumns);

  function whiten(rung: number, vectors: Float64Array, columns: number): Float64Array {
    whitened.set(vectors.subarray(0, stations * columns));
    return solveLower(factorsAt(rung).factor, stations, whitened, columns);
  }

  return {
    logDeterminant: (rung) => factorsAt(rung).logDeterminant,
    weigh: (rung, vectors, columns) =>
      gram(whiten(rung, vectors, columns), columns, stations, { transposeA: true, out: weighed }),
    drawEffects({ rungs, stepVariances, noiseVariances }, residuals, effects, rng) {
      const times = Array.from(rungs, (rung, t) => ({
        covariance: factorsAt(rung).covariance,
        factor: factorsAt(rung).factor,
        scale: stepVariances[t],
        observations: residuals.subarray(t * stations, (t + 1) * stations),
        noiseVariance: noiseVariances[t],
      }));
      walk.draw(times, rng, effects);
    },
    // The stations are the knots, so the step fixes the weights.
    drawWeights: (rung, _variance, step) => whiten(rung, step, 1).subarray(0, stations),
  };
}
