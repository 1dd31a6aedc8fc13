import { TURN } from "../../../core/circular/angles.ts";
import { scaledBesselI } from "../../../core/circular/bessel.ts";
import { drawConcentration, drawVonMises } from "../../../core/circular/von-mises.ts";
import { dot } from "../../../core/linalg/vector.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { cellOffset } from "./likelihood.ts";
import { reported, valuesAt } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { drawEffectPrior } from "./priors.ts";

/** The flat prior on κ cannot be drawn from, so an exponential with this mean stands in for it. */
const TYPICAL_KAPPA = 5;

/** p(κ) ∝ I₀(R₀κ) / I₀(κ)^c, by rejection from exp(R₀κ) / I₀(κ)^c. */
function drawPriorKappa(count: number, length: number, rng: Rng): number {
  if (count === 0) return TYPICAL_KAPPA * rng.exponential();
  for (;;) {
    const kappa = drawConcentration(count, length, rng);
    if (rng.uniform() < scaledBesselI(0, length * kappa)) return kappa;
  }
}

/** Angles at the rows that have one. */
export function simulate(model: Prepared, rng: Rng) {
  const { design, priors } = model;
  const { rows, x, cellStarts, cellLevels } = design;
  const size = design.covariates.length;
  const length = Math.hypot(priors.cos, priors.sin);
  const kappa = drawPriorKappa(priors.count, length, rng);
  const effects = drawEffectPrior(priors, size, rng);
  const offsets = new Float64Array(design.levelStarts.at(-1)!).map(() => TURN * rng.uniform());
  const intercept = drawVonMises(Math.atan2(priors.sin, priors.cos), length * kappa, rng);
  offsets[cellLevels[0][0]] = intercept - cellOffset(design, offsets, 0, 0);

  const response = new Float64Array(model.length).fill(NaN);
  for (let cell = 0; cell + 1 < cellStarts.length; cell++) {
    const offset = cellOffset(design, offsets, cell);
    for (let row = cellStarts[cell]; row < cellStarts[cell + 1]; row++) {
      const turn = 2 * Math.atan(dot(effects, x, size, 0, row * size));
      response[rows[row]] = drawVonMises(offset + turn, kappa, rng);
    }
  }
  return { parameters: valuesAt(reported(model), { effects, offsets, kappa }), response };
}
