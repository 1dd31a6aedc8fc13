import { wrap, wrapPositive } from "../../../core/circular/angles.ts";
import { spanFromRadians, unitName } from "../../../core/circular/convention.ts";
import type { Parameter } from "../../../core/plugin/model.ts";
import type { Design } from "./design.ts";
import { type Unknowns, cellOffset } from "./likelihood.ts";
import type { Prepared } from "./prepare.ts";
import { type Covariate, type Factor, levelName, observedLevels } from "./terms.ts";

export type Reported = Parameter & { of(unknowns: Unknowns): number };

/** A draw's latent part. Offsets after the first factor's are δ: zero at the reference level. */
export interface Stored extends Unknowns {
  /** Each level's resultant given the rest of the draw, for the tests of equality. */
  levelSums: Float64Array;
}

export function pack({ kappa, effects, offsets, levelSums }: Stored): Float64Array {
  const latent = new Float64Array(1 + effects.length + 3 * offsets.length);
  latent[0] = kappa;
  latent.set(effects, 1);
  latent.set(offsets, 1 + effects.length);
  latent.set(levelSums, 1 + effects.length + offsets.length);
  return latent;
}

export function unpack(design: Design, latent: Float64Array | Float32Array): Stored {
  const values = latent as Float64Array;
  const offsets = 1 + design.covariates.length;
  const sums = offsets + design.levelStarts.at(-1)!;
  return {
    kappa: values[0],
    effects: values.subarray(1, offsets),
    offsets: values.subarray(offsets, sums),
    levelSums: values.subarray(sums),
  };
}

export const effectName = ({ name }: Covariate): string => `beta[${name}]`;
export const slopeName = ({ name }: Covariate): string => `slope[${name}]`;
export const meanName = (factor: Factor, level: number): string =>
  `mean[${levelName(factor, level)}]`;

/** More groups than this are folded away. */
const MOST_SHOWN = 12;

export function reported({ design, convention }: Prepared): Reported[] {
  const { covariates, factors } = design;
  const intercept = ({ offsets }: Unknowns): number => wrapPositive(cellOffset(design, offsets, 0));
  const held = [
    ...factors.map((factor) => levelName(factor, factor.reference)),
    ...(covariates.length > 0 ? ["covariates at their means"] : []),
  ];
  const effects = covariates.flatMap((covariate, k): Reported[] => [
    {
      name: effectName(covariate),
      label: `effect of ${covariate.name} (standardised)`,
      of: (at) => at.effects[k],
    },
    {
      name: slopeName(covariate),
      label: `${unitName(convention)} turned for each unit of ${covariate.name}, near the means`,
      of: (at) => spanFromRadians((2 * at.effects[k]) / covariate.spread, convention),
    },
    {
      name: `coefficient[${covariate.name}]`,
      label: `coefficient of ${covariate.name} inside the link, in its own units`,
      detail: true,
      of: (at) => at.effects[k] / covariate.spread,
    },
  ]);
  const groups = factors.flatMap((factor) => {
    const { first, reference, levels } = factor;
    const observed = observedLevels(factor);
    const detail = observed.length > MOST_SHOWN;
    const turn = ({ offsets }: Unknowns, level: number): number =>
      wrap(offsets[first + level] - offsets[first + reference]);
    const means = observed.map((level): Reported => ({
      name: meanName(factor, level),
      label: `mean direction where ${factor.name} is ${levels[level]}`,
      angle: "direction",
      detail,
      of: (at) => wrapPositive(intercept(at) + turn(at, level)),
    }));
    const turns = observed
      .filter((level) => level !== reference)
      .map((level): Reported => ({
        name: `delta[${levelName(factor, level)}]`,
        label: `turn from ${levels[reference]} to ${levels[level]}`,
        angle: "turn",
        detail,
        of: (at) => turn(at, level),
      }));
    return [...means, ...turns];
  });
  return [
    {
      name: "intercept",
      label: held.length > 0 ? `direction with ${held.join(", ")}` : "mean direction",
      angle: "direction",
      of: intercept,
    },
    { name: "kappa", label: "concentration", of: ({ kappa }) => kappa },
    ...effects,
    ...groups,
  ];
}

export function valuesAt(parameters: Reported[], unknowns: Unknowns): Float64Array {
  const values = new Float64Array(parameters.length);
  for (let k = 0; k < values.length; k++) values[k] = parameters[k].of(unknowns);
  return values;
}
