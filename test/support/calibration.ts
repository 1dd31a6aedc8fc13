// Simulation-based calibration (Talts and others 2018): when the truth is drawn from the prior, its
// rank among posterior draws is uniform.
import { Rng } from "../../core/random/rng.ts";

/** A right sampler exceeds this about once in 16,000 statistics. */
export const CALIBRATION_LIMIT = 4;

/** Orthonormal Legendre polynomials on (−1, 1): they see bias, wrong spread and skew. */
const SHAPES = [
  (u) => Math.sqrt(3) * u,
  (u) => (Math.sqrt(5) * (3 * u * u - 1)) / 2,
  (u) => (Math.sqrt(7) * (5 * u ** 3 - 3 * u)) / 2,
];

/**
 * `replicate(rng, index)` simulates, fits, and returns `{ name: { truth, draws } }` with nearly
 * independent draws. Gives each name's largest z score of Neyman's smooth test, and the worst.
 */
export function calibrate(replicates, replicate, seed = 1) {
  const sums = {};
  for (let index = 0; index < replicates; index++) {
    const rng = new Rng(seed, 99, index);
    for (const [name, { truth, draws }] of Object.entries(replicate(rng, index))) {
      if (Number.isNaN(truth) || draws.length === 0) throw new Error(`${name} has nothing to rank`);
      const below = draws.filter((draw) => draw < truth).length;
      const tied = draws.filter((draw) => draw === truth).length;
      const u = (2 * (below + (tied + 1) * rng.uniform())) / (draws.length + 1) - 1;
      sums[name] = SHAPES.map((shape, k) => (sums[name]?.[k] ?? 0) + shape(u));
    }
  }
  const scores = Object.fromEntries(
    Object.entries(sums).map(([name, sum]) => [
      name,
      Math.max(...sum.map(Math.abs)) / Math.sqrt(replicates),
    ]),
  );
  return { scores, worst: Math.max(...Object.values(scores)) };
}
