import { type AngleConvention, periodOf, toRadians } from "../../../core/circular/convention.ts";
import { InputError } from "../../../core/errors.ts";
import { dot } from "../../../core/linalg/vector.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { LOG_TWO_PI } from "../../../core/stats/special.ts";
import type { Chosen } from "./options.ts";

export interface Priors {
  /** Each β is uniform on ±scale if flat, and otherwise N(0, scale²). */
  isFlat: boolean;
  scale: number;
  /** exp(R₀ κ cos(β₀ − μ₀)) / I₀(κ)^c, as c and the two parts of R₀ e^(iμ₀). */
  count: number;
  cos: number;
  sin: number;
}

export function priorsOf(chosen: Chosen, convention: AngleConvention): Priors {
  const { priorCount, priorLength, priorDirection } = chosen;
  const length = priorCount * priorLength;
  if (priorDirection === undefined ? priorLength > 0 : length === 0)
    throw new InputError(
      'A prior direction needs all of "priorDirection", "priorCount" and "priorLength", the last two above 0. Give all three, or "priorCount" alone.',
    );
  if (Math.abs(priorDirection ?? 0) > periodOf(convention))
    throw new InputError(
      `"priorDirection" is ${priorDirection}, which is more than a full cycle. Give it in the angle field's unit (${convention.unit}).`,
    );
  const direction = toRadians(priorDirection ?? 0, convention);
  const isFlat = chosen.effectPrior === "flat";
  return {
    isFlat,
    scale: isFlat ? chosen.effectLimit : chosen.effectSd,
    count: priorCount,
    cos: length * Math.cos(direction),
    sin: length * Math.sin(direction),
  };
}

/** Normalised, since it is also a part of the sampler's proposal. */
export function logEffectPrior({ isFlat, scale }: Priors, effects: Float64Array): number {
  const size = effects.length;
  if (!isFlat)
    return -dot(effects, effects) / (2 * scale * scale) - size * (Math.log(scale) + LOG_TWO_PI / 2);
  return effects.every((effect) => Math.abs(effect) <= scale)
    ? -size * Math.log(2 * scale)
    : -Infinity;
}

export function drawEffectPrior({ isFlat, scale }: Priors, size: number, rng: Rng): Float64Array {
  return new Float64Array(size).map(() => scale * (isFlat ? 2 * rng.uniform() - 1 : rng.normal()));
}
