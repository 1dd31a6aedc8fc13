import { wrapPositive } from "../../../core/circular/angles.ts";
import { drawVonMises } from "../../../core/circular/von-mises.ts";
import type { Targets } from "../../../core/plugin/data.ts";
import type { Predictor } from "../../../core/plugin/model.ts";
import { unpack } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { valuesOf } from "./terms.ts";

/** Cases are independent given a draw, so these values are joint whether or not that is asked. */
export function predictor({ design }: Prepared, { columns }: Targets): Predictor {
  const { covariates, factors } = design;
  const x = covariates.map((covariate) =>
    valuesOf(columns, covariate).map((value) => (value - covariate.centre) / covariate.spread),
  );
  const levels = factors.map((factor) =>
    valuesOf(columns, factor).map((level) => factor.first + level),
  );
  return (draw, { local }, { value, observation }) => {
    const { effects, offsets, kappa } = unpack(design, draw.latent);
    for (let at = 0; at < value.length; at++) {
      let t = 0;
      for (let k = 0; k < x.length; k++) t += effects[k] * x[k][at];
      let direction = 2 * Math.atan(t) + (levels.length === 0 ? offsets[0] : 0);
      for (let f = 0; f < levels.length; f++) direction += offsets[levels[f][at]] ?? NaN;
      value[at] = wrapPositive(direction);
      observation[at] = drawVonMises(direction, kappa, local);
    }
  };
}
