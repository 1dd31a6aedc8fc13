import { TURN, resultant, wrapPositive } from "../../../core/circular/angles.ts";
import {
  ajne,
  kuiper,
  kuiperP,
  raoSpacing,
  rayleighP,
  watson,
  watsonP,
} from "../../../core/circular/uniformity.ts";
import type { Rng } from "../../../core/random/rng.ts";

export interface Test {
  statistic: number;
  p: number;
  /** Whether p comes from simulated samples, and so cannot be under 1 / (their number + 1). */
  simulated: boolean;
}

const STATISTICS = { kuiper, watson, rao: raoSpacing, ajne };
const FORMULAS: Record<string, ((statistic: number) => number) | undefined> = {
  kuiper: kuiperP,
  watson: watsonP,
};
/** Stephens' formulas are for at least this many angles. */
const FEWEST_FOR_FORMULAS = 8;
/** Rounding to m steps adds about √n / m to Kuiper's statistic, whose own sd is 0.27. */
const NEGLIGIBLE_ROUNDING = 0.05;

export type Tests = Record<keyof typeof STATISTICS | "rayleigh", Test>;

/** Sorted uniform angles, as sums of exponential gaps; then rounded to `steps`, if there are any. */
function fillUniform(out: Float64Array, steps: number | undefined, rng: Rng): void {
  let total = 0;
  for (let k = 0; k < out.length; k++) out[k] = total += rng.exponential();
  total += rng.exponential();
  for (let k = 0; k < out.length; k++)
    out[k] = TURN * (steps ? Math.floor((steps * out[k]) / total) / steps : out[k] / total);
}

export function classicalTests(
  angles: Float64Array,
  steps: number | undefined,
  simulations: number,
  rng: Rng,
): Tests {
  const count = angles.length;
  const sorted = angles.map(wrapPositive).sort();
  const formulasHold =
    count >= FEWEST_FOR_FORMULAS && Math.sqrt(count) / (steps ?? Infinity) < NEGLIGIBLE_ROUNDING;
  const tests = Object.entries(STATISTICS).map(([name, of]) => ({
    name,
    of,
    statistic: of(sorted),
    formula: formulasHold ? FORMULAS[name] : undefined,
    reached: 0,
  }));
  const sample = new Float64Array(count);
  for (let simulation = 0; simulation < simulations; simulation++) {
    fillUniform(sample, steps, rng);
    // A tie with the observed value counts, and rounded data tie exactly but for arithmetic.
    for (const test of tests)
      if (!test.formula && test.of(sample) >= test.statistic - 1e-7) test.reached++;
  }
  const { length } = resultant(angles);
  const results = tests.map(({ name, statistic, formula, reached }) => [
    name,
    {
      statistic,
      p: formula?.(statistic) ?? (1 + reached) / (1 + simulations),
      simulated: !formula,
    },
  ]);
  return {
    rayleigh: { statistic: count * length * length, p: rayleighP(count, length), simulated: false },
    ...Object.fromEntries(results),
  };
}
