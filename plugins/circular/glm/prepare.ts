import { resultant } from "../../../core/circular/angles.ts";
import type { AngleConvention } from "../../../core/circular/convention.ts";
import { InputError } from "../../../core/errors.ts";
import type { SplitT } from "../../../core/mcmc/split-t.ts";
import type { Dataset } from "../../../core/plugin/data.ts";
import type { Sampling } from "../../../core/plugin/model.ts";
import { present } from "../../../core/stats/summary.ts";
import { counted } from "../../../core/wording.ts";
import { checkIndependence, designOf, freeCount } from "./design.ts";
import { type Hypothesis, parseHypotheses } from "./hypotheses.ts";
import type { Regression } from "./likelihood.ts";
import { findModes, profileAt } from "./modes.ts";
import type { Chosen } from "./options.ts";
import { priorsOf } from "./priors.ts";
import { scoreAt } from "./scoring.ts";
import { chooseReferences, readTerms } from "./terms.ts";

export interface Prepared extends Regression {
  name: string;
  convention: AngleConvention;
  /** The data's rows, with or without an angle. */
  length: number;
  modes: SplitT[];
  /** `Score.drift` at the heaviest mode. */
  drift: Float64Array;
  hypotheses: Hypothesis[];
  warnings: string[];
}

/** Nearer than this to 1 or 0, a mean cosine differs from it by rounding alone. */
const ROUNDING = 1e-10;
const USE_A_PRIOR = 'set "priorCount" to 1, which bounds the concentration';

export function prepare(data: Dataset, chosen: Chosen): Prepared {
  const { response } = data;
  const [name] = data.variables;
  const convention = data.angles!;
  const priors = priorsOf(chosen, convention);
  const warnings: string[] = [];
  const observed = [...response.keys()].filter((row) => !Number.isNaN(response[row]));
  if (observed.length === 0)
    throw new InputError(`"${name}" has no angle to fit. Choose another field.`);
  const { covariates, factors } = readTerms(data.columns, observed, warnings);
  chooseReferences(factors, chosen.reference ?? "");
  const design = designOf(data, observed, covariates, factors);
  // Where a perfect fit exists, a flat prior on κ has no posterior.
  if (observed.length <= freeCount(design) && priors.count === 0)
    throw new InputError(
      `"${name}" has ${counted(observed.length, "angle")}, too few to estimate ${counted(freeCount(design), "coefficient")} and a spread. Add rows, use fewer fields, or ${USE_A_PRIOR}.`,
    );
  checkIndependence(design, warnings);
  const hypotheses = parseHypotheses(chosen.hypotheses ?? "", design);

  const modes = findModes({ design, priors });
  const best = profileAt({ design, priors }, modes[0]?.position ?? new Float64Array(0));
  const { length } = resultant(present(response));
  if (
    priors.count === 0
      ? Math.max(length, best.agreement) > 1 - ROUNDING
      : best.agreement > 1 - 1e-13
  ) {
    const cause = length > 1 - ROUNDING ? "are all the same" : "follow the chosen fields exactly";
    throw new InputError(
      `The angles of "${name}" ${cause}, so their concentration has no bound. Check for a stuck sensor or a copied field, or ${USE_A_PRIOR}.`,
    );
  }
  if (length < 10 * ROUNDING)
    warnings.push(
      `Taken together, the angles of "${name}" cancel exactly (a zero resultant), so they have no overall mean direction. If they are axes, set "angles": {"unit": "axial-degrees"}.`,
    );
  const drift = modes.length > 0 ? scoreAt({ design, priors }, best).drift : new Float64Array(0);
  return {
    design,
    priors,
    name,
    convention,
    length: response.length,
    modes,
    drift,
    hypotheses,
    warnings,
  };
}

/** Sweeps are nearly independent, unless there are many effects, several modes or several factors. */
export function sampling({ design, modes }: Prepared): Sampling {
  const { covariates, factors, rows } = design;
  const isSmall = rows.length <= 5000;
  const hardness =
    Math.ceil(covariates.length / 6) + Number(modes.length > 1) + Number(factors.length > 1);
  return {
    chains: 2,
    warmup: isSmall ? 500 : 200,
    draws: isSmall && freeCount(design) <= 50 ? 2500 : 750,
    thin: Math.max(1, isSmall ? 2 * hardness - 1 : hardness),
  };
}
