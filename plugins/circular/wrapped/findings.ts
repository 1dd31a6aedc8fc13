import { TURN, circularSd, resultant, wrap } from "../../../core/circular/angles.ts";
import { directionInWords, spanFromRadians, unitName } from "../../../core/circular/convention.ts";
import { binCounts, binsFor } from "../../../core/circular/sample.ts";
import type { Posterior } from "../../../core/plugin/model.ts";
import type { Findings, Rose } from "../../../core/plugin/outputs.ts";
import { normalDensity } from "../../../core/stats/special.ts";
import { mean } from "../../../core/stats/summary.ts";
import { counted, rounded } from "../../../core/wording.ts";
import { fieldFindings } from "../field/findings.ts";
import { reachInWords, roundingWarnings } from "../field/sentences.ts";
import { agreement } from "./agreement.ts";
import { type Covariance, covarianceAt } from "./covariance.ts";
import { recordMeans } from "./mean.ts";
import { unpack } from "./parameters.ts";
import { type Prepared, anglesByClass } from "./prepare.ts";

const DRAWS_SHOWN = 200;
const DENSITY_POINTS = 180;
/** Beyond this circular sd, three of them reach past a right angle, and flows begin to oppose. */
const MOST_SPREAD = Math.PI / 6;
/** The share of directions past a right angle that tells of an opposing flow beside a steady one. */
const MOST_OPPOSED = 0.02;

interface Shown extends Covariance {
  coefficients: Float64Array;
}

export function findings(model: Prepared, posterior: Posterior): Findings {
  const { records, priors, convention, unknownCells } = model;
  const stride = Math.ceil(posterior.count / DRAWS_SHOWN);
  const shown: Shown[] = [];
  let index = 0;
  for (const { latent } of posterior.draws()) {
    if (index++ % stride > 0) continue;
    const { position, variance, coefficients } = unpack(model, latent);
    shown.push({ ...covarianceAt(priors, position, variance), coefficients });
  }
  const correlations = shown.map(({ correlation }) => correlation);
  const field = fieldFindings(records, correlations);
  const chains = agreement(model, posterior);
  const spreads = shown.map(({ coefficients }) => spreadAbout(model, coefficients));
  const spread = mean(spreads.map(({ sd }) => sd));
  const opposedShare = mean(spreads.map(({ opposed }) => opposed));
  const isTooSpread = spread > MOST_SPREAD || opposedShare > MOST_OPPOSED;
  const inWords = (radians: number): string =>
    `${rounded(spanFromRadians(radians, convention), 2)} ${unitName(convention)}`;

  const warnings = [...chains.warnings, ...field.warnings, ...roundingWarnings(records.angles)];
  if (isTooSpread) {
    warnings.unshift(
      `The directions are too spread for the wrapped model: their circular sd is ${inWords(spread)}, and ${rounded(100 * opposedShare, 2)} % lie over ${inWords(TURN / 4)} from the mean (it suits up to ${inWords(MOST_SPREAD)} and ${100 * MOST_OPPOSED} %). Between opposing flows it may turn the wrong way round. Use circular.projected.`,
    );
  }
  if (unknownCells > 0) {
    warnings.push(
      `There is no estimate for ${counted(unknownCells, "place and time", "places and times")} whose class or covariate is unknown. Fill it in there, or leave that field out.`,
    );
  }
  const subject = `The ${counted(records.count, "direction")}`;
  const centre = directionInWords(model.frame, convention);
  const about = model.terms * model.classSizes.length > 1 ? " about their fitted means" : "";
  const headline = [
    isTooSpread
      ? `${subject} are too spread for this model; circular.projected should map them better.`
      : `${subject} centre on ${centre}, with a circular sd of ${inWords(spread)}${about}.`,
    ...reachInWords(priors.correlation, posterior),
    model.fixedWindings ? "Their unwrapping is fixed by a spanning tree." : "",
    field.headline,
  ];
  return {
    headline: headline.filter(Boolean).join(" "),
    statistics: {
      ...field.statistics,
      spread: spanFromRadians(spread, convention),
      opposedShare,
      ...chains.statistics,
    },
    warnings,
    outputs: [
      {
        type: "rose",
        title: "Directions, recorded and expected",
        note: "The curve is the wrapped normal for a place and time far from every record, with covariates at their means. It is wider than the bars when the records cover only part of one broad pattern.",
        roses: roses(model, shown),
      },
      ...field.outputs,
      ...chains.outputs,
    ],
  };
}

/** Of the directions less what the covariates explain, each class about its own centre. */
function spreadAbout(model: Prepared, coefficients: Float64Array) {
  const { records } = model;
  const means = recordMeans(model, coefficients, new Float64Array(records.count));
  const angles = model.angles.map((angle, i) => angle - means[i]);
  const centres = anglesByClass({ ...records, angles }).map((own) => resultant(own).direction);
  const offsets = angles.map((angle, i) => wrap(angle - centres[records.classes[i]]));
  return {
    // Directions that cancel exactly would have an infinite sd.
    sd: Math.min(Math.PI, circularSd(resultant(offsets).length)),
    opposed: offsets.filter((offset) => Math.abs(offset) > TURN / 4).length / records.count,
  };
}

function roses({ records, frame, terms }: Prepared, shown: Shown[]): Rose[] {
  const bins = binsFor(records.angles);
  return anglesByClass(records).map((own, group) => {
    const densityAt = (_: unknown, k: number): number =>
      mean(
        shown.map(({ coefficients, sds, nuggets }) =>
          wrappedNormalDensity(
            (TURN * k) / DENSITY_POINTS - frame - coefficients[terms * group],
            Math.sqrt(sds[group] ** 2 + nuggets[group]),
          ),
        ),
      );
    return {
      name: records.classNames[group] || "all records",
      counts: binCounts(own, bins),
      curves: [{ name: "expected", density: Array.from({ length: DENSITY_POINTS }, densityAt) }],
    };
  });
}

function wrappedNormalDensity(offset: number, sd: number): number {
  let sum = 0;
  for (let reach = Math.ceil(sd), k = -reach; k <= reach; k++)
    sum += normalDensity((wrap(offset) + TURN * k) / sd);
  return sum / sd;
}
