import { circularSd, resultant, summariseAngles } from "../../../core/circular/angles.ts";
import { resultantLengthAt } from "../../../core/circular/bessel.ts";
import { directionInWords, spanFromRadians, unitName } from "../../../core/circular/convention.ts";
import { logMass } from "../../../core/mcmc/split-t.ts";
import type { Posterior } from "../../../core/plugin/model.ts";
import type { Findings, Output } from "../../../core/plugin/outputs.ts";
import { mean } from "../../../core/stats/summary.ts";
import { counted, listed, rounded } from "../../../core/wording.ts";
import { estimatesOf, informationCriteria, kappaMode, shortestInterval } from "./criteria.ts";
import { weighEvidence } from "./evidence.ts";
import { testOrders } from "./order.ts";
import { type Stored, meanName, unpack } from "./parameters.ts";
import { pictures } from "./pictures.ts";
import type { Prepared } from "./prepare.ts";
import { levelName, observedLevels } from "./terms.ts";

const MOST_DRAWS = 10_000;
/** Past this Σ|β|, fitted directions go round most of the circle (Mulder 2019). */
const LARGE_EFFECTS = 1.5;
/** Draws of a direction with a shorter resultant than this fill most of the circle. */
const VAGUE_LENGTH = 0.5;
/** A second mode matters when it has a twentieth of the first one's mass. */
const RIVAL = Math.log(20);

export function findings(model: Prepared, posterior: Posterior): Findings {
  const { design, convention } = model;
  const draws: Stored[] = [];
  let index = 0;
  for (const { latent } of posterior.draws())
    if ((index++ * MOST_DRAWS) % posterior.count < MOST_DRAWS) draws.push(unpack(design, latent));
  const estimates = estimatesOf(draws);
  const criteria = informationCriteria(design, draws, estimates);
  const mode = kappaMode(model, draws, estimates.kappa);
  const [kappaLower, kappaUpper] = shortestInterval(posterior.parameter("kappa"));
  const spreadAt = (kappa: number): number =>
    spanFromRadians(circularSd(resultantLengthAt(kappa)), convention);
  const hasFields = design.covariates.length + design.factors.length > 0;
  const evidence: Findings = hasFields
    ? weighEvidence(model, posterior, draws)
    : { headline: oneSampleHeadline(model, posterior) };
  const orders = testOrders(model.hypotheses, posterior);

  const rows: [string, ...number[]][] = [
    ["concentration (kappa)", mode, kappaLower, kappaUpper],
    [`circular sd (${unitName(convention)})`, ...[mode, kappaUpper, kappaLower].map(spreadAt)],
    ["DIC", criteria.dic, NaN, NaN],
    ["WAIC", criteria.waic, NaN, NaN],
  ];
  const fit: Output = {
    type: "table",
    title: "Spread and fit",
    note: "The spread of angles round their fitted direction: the likeliest value and the shortest 95 % interval. Between runs on the same rows, the lower DIC or WAIC should predict better.",
    columns: ["measure", "value", "lower", "upper"],
    rows: rows.map(([label, ...values]) => [
      label,
      ...values.map((value) => (Number.isFinite(value) ? value : null)),
    ]),
  };
  return {
    headline: `${evidence.headline} ${orders.headline}`.trim(),
    statistics: {
      count: design.rows.length,
      ...criteria,
      kappaMode: mode,
      kappaLower,
      kappaUpper,
      ...evidence.statistics,
      ...orders.statistics,
    },
    warnings: [
      ...model.warnings,
      ...effectWarnings(model, draws),
      ...vagueWarnings(model, posterior),
      ...(evidence.warnings ?? []),
    ],
    outputs: [
      ...(evidence.outputs ?? []),
      ...orders.outputs,
      ...pictures(model, posterior, draws, estimates),
      fit,
    ],
  };
}

function isVague(posterior: Posterior, parameter: string): boolean {
  return resultant(posterior.parameter(parameter)).length < VAGUE_LENGTH;
}

function oneSampleHeadline({ design, convention }: Prepared, posterior: Posterior): string {
  const angles = counted(design.rows.length, "angle");
  if (isVague(posterior, "intercept")) return `No mean direction can be told from ${angles}.`;
  const arc = summariseAngles(posterior.parameter("intercept"));
  const [centre, from, to] = [arc.mean, arc.lower, arc.upper].map((direction) =>
    directionInWords(direction, convention),
  );
  return `The mean direction of ${angles} is ${centre}, with a 95 % interval from ${from} to ${to}.`;
}

function vagueWarnings({ design, name }: Prepared, posterior: Posterior): string[] {
  const groups = design.factors.flatMap((factor) =>
    observedLevels(factor)
      .filter((level) => isVague(posterior, meanName(factor, level)))
      .map((level) => levelName(factor, level)),
  );
  if (groups.length === 0 && !isVague(posterior, "intercept")) return [];
  return [
    `The mean direction of ${listed(groups) || `"${name}"`} could lie almost anywhere, because the angles are few, widely spread or in opposite clusters. Read the roses rather than the estimate.`,
  ];
}

function effectWarnings({ design, priors, modes }: Prepared, draws: Stored[]): string[] {
  if (design.covariates.length === 0) return [];
  const warnings: string[] = [];
  const total = mean(draws.map(({ effects }) => effects.reduce((a, b) => a + Math.abs(b), 0)));
  if (total > LARGE_EFFECTS)
    warnings.push(
      `The standardised effects add up to ${rounded(total, 2)} in size. Above ${LARGE_EFFECTS}, fitted directions go round most of the circle and quite different effects can fit alike. Check the fitted curves, and try fewer covariates or a smaller "effectSd".`,
    );
  if (modes.length > 1 && logMass(modes[0]) - logMass(modes[1]) < RIVAL)
    warnings.push(
      'Quite different values of the effects fit about equally well. The intervals cover them all, but the means and the DIC may describe none. Use fewer covariates, or a smaller "effectSd".',
    );
  if (priors.isFlat) {
    const isFar = ({ effects }: Stored): boolean =>
      effects.some((effect) => Math.abs(effect) > priors.scale / 2);
    const far = Math.round((100 * draws.filter(isFar).length) / draws.length);
    warnings.push(
      `A flat prior without limits has no posterior in this model, so standardised effects were kept within ±${priors.scale}, and ${far} % of the draws are over half way there. Unless that is near 0, the results depend on "effectLimit". Bayes factors for equality always would, so none is given: choose the normal prior for those.`,
    );
  }
  return warnings;
}
