import { resultant } from "../../../core/circular/angles.ts";
import { directionInWords } from "../../../core/circular/convention.ts";
import { kernelDensity, kernelEvidence } from "../../../core/circular/kernel-density.ts";
import { binCounts, binsFor, roundingOf } from "../../../core/circular/sample.ts";
import { InputError } from "../../../core/errors.ts";
import { defineAnalysis } from "../../../core/plugin/model.ts";
import type { Output } from "../../../core/plugin/outputs.ts";
import { logSumExp } from "../../../core/stats/special.ts";
import { counted, rounded } from "../../../core/wording.ts";
import { SAMPLE_ROLES, type Sample, ZONES_OPTION, splitSamples, statisticsOf } from "../samples.ts";
import { type Tests, classicalTests } from "./classical.ts";
import { PRIORS, type Prior, logBayesFactor } from "./evidence.ts";
import { example } from "./example.ts";

const TEST_NAMES = {
  rayleigh: "Rayleigh",
  kuiper: "Kuiper",
  watson: "Watson",
  rao: "Rao spacing",
  ajne: "Ajne",
};
const HYPOTHESES = ["uniform", "one peak (von Mises)", "any other shape (kernel density)"];
/** Simulated angles in all, when the user does not choose the number of samples. */
const SIMULATION_WORK = 1e7;

export const uniformity = defineAnalysis({
  id: "circular.uniformity",
  title: "Tests and Bayes factors for uniformity",
  question: "Test for a preferred direction or time",
  kind: "analysis",
  description:
    "Weighs the evidence that angles favour some direction, or that they favour none, with five classical tests beside it: overall, and for each group or polygon.",
  citation:
    "Mulder, K. (2019). Bayesian Circular Statistics: von Mises-based solutions for practical problems. PhD thesis, Utrecht University.",
  roles: SAMPLE_ROLES,
  options: {
    zones: ZONES_OPTION,
    prior: {
      type: "choice",
      default: "conjugate",
      choices: PRIORS,
      advanced: true,
      label: "Prior on the concentration",
      help: "How strong a preference to expect, if there is one. The results show all three.",
    },
    jeffreysLimit: {
      type: "number",
      default: 20,
      min: 1,
      max: 1000,
      advanced: true,
      label: "Cut-off of Jeffreys' prior",
      help: "The highest concentration that this prior allows.",
    },
    weights: {
      type: "numbers",
      default: [1, 1, 1],
      length: 3,
      min: 0,
      advanced: true,
      label: "Prior weights",
      help: "Your odds beforehand on uniform, on one peak, and on any other shape.",
    },
    simulations: {
      type: "integer",
      min: 99,
      max: 1e6,
      advanced: true,
      label: "Simulated samples",
      help: "For the p-values that have no formula. Left empty, 9,999, or fewer for over 1,000 angles.",
    },
  },
  example,

  analyse(data, options, rng) {
    const { all, groups, sites, shapes, warnings } = splitSamples(data, options.zones);
    if (Math.max(...options.weights) === 0)
      throw new InputError(
        'The option "weights" is all zeros. Give at least one hypothesis some weight.',
      );
    const steps = roundingOf(all.angles);
    const simulations =
      options.simulations ??
      Math.max(199, Math.min(9999, Math.floor(SIMULATION_WORK / all.angles.length)));
    const weigh = ({ name, angles }: Sample) => {
      const { direction, length } = resultant(angles);
      const under = (prior: string): number =>
        logBayesFactor(prior as Prior, options.jeffreysLimit, angles.length, length);
      // One angle is no evidence either way.
      const kernel = angles.length > 1 ? kernelEvidence(angles) : { logBayesFactor: 0, kappa: 0 };
      const evidence = [0, under(options.prior), kernel.logBayesFactor];
      const weighted = evidence.map((value, k) => value + Math.log(options.weights[k]));
      const chances = weighted.map((value) => Math.exp(value - logSumExp(weighted)));
      const tests = classicalTests(angles, steps, simulations, rng);
      return {
        name,
        direction,
        length,
        under,
        kernel,
        evidence,
        chances,
        tests,
        figures: figuresOf(angles.length, length, evidence, chances, tests),
      };
    };
    const whole = weigh(all);
    const parts = groups.map(weigh);

    const ties =
      all.angles.length - new Set(all.angles.map((angle) => Math.round(angle * 1e9))).size;
    if (steps && ties > 0)
      warnings.push(
        `The angles are rounded to ${steps} steps of the circle, with ${counted(ties, "tie")}. The p-values allow for that. The kernel Bayes factor does not, and ties make it too large.`,
      );
    else if (ties > 0)
      warnings.push(
        `There ${ties > 1 ? "are" : "is"} ${counted(ties, "tie")} but no even rounding. Ties make Rao's p-value too small and the kernel Bayes factor too large: check for repeated rows.`,
      );
    if (whole.length < 1e-9)
      warnings.push(
        'The angles cancel exactly (a zero resultant), so tests of a single peak see nothing. If they are axes, set "angles": {"unit": "axial-degrees"}.',
      );
    if (all.angles.length < 5)
      warnings.push(`${counted(all.angles.length, "angle")} can say very little about uniformity.`);

    const outputs: Output[] = [
      {
        type: "table",
        title: "Evidence",
        note: "A Bayes factor above 10 is strong evidence against uniformity; below 1/3, it favours uniformity. The kernel's is approximate. All assume independent angles.",
        columns: ["hypothesis", "Bayes factor", "probability"],
        rows: HYPOTHESES.map((name, k) => [
          name,
          factorInWords(whole.evidence[k]),
          whole.chances[k],
        ]),
      },
      {
        type: "rose",
        title: "All angles",
        roses: [
          {
            name: all.name,
            counts: binCounts(all.angles, binsFor(all.angles)),
            curves: [
              {
                name: "kernel density",
                density: kernelDensity(all.angles, whole.kernel.kappa, 180),
              },
            ],
          },
        ],
      },
      {
        type: "table",
        title: "Classical tests",
        note: `A small p-value speaks against uniformity. Rayleigh's and Ajne's tests miss opposite peaks. A simulated p cannot be under ${rounded(1 / (simulations + 1), 2)}.`,
        columns: ["test", "statistic", "p", "p from"],
        rows: Object.entries(whole.tests).map(([key, { statistic, p, simulated }]) => [
          TEST_NAMES[key as keyof Tests],
          statistic,
          p,
          simulated ? "simulation" : "formula",
        ]),
      },
      {
        type: "table",
        title: "Sensitivity to the prior",
        columns: ["prior", "Bayes factor for one peak"],
        rows: Object.entries(PRIORS).map(([key, label]) => [
          label,
          factorInWords(whole.under(key)),
        ]),
      },
    ];
    if (parts.length > 0) {
      outputs.unshift({
        type: "table",
        title: "Each group",
        note: "The p-values are not adjusted for testing many groups.",
        columns: [
          "group",
          "count",
          "Bayes factor",
          "P(uniform)",
          "Rayleigh p",
          "Watson p",
          "Rao p",
        ],
        rows: parts.map(({ name, evidence, figures: f }) => [
          name,
          f.count,
          factorInWords(evidence[1]),
          f.probabilityUniform,
          f.rayleighP,
          f.watsonP,
          f.raoP,
        ]),
      });
    }
    if (sites && parts.length > 0) {
      const values = parts.map(({ evidence }) => evidence[1] / Math.LN10);
      outputs.push({
        type: "map",
        mark: "values",
        title: "Evidence for a preferred direction",
        note: "Above 1 is strong evidence for one; below zero favours uniformity.",
        label: "log₁₀ Bayes factor",
        centre: 0,
        sites,
        shapes,
        names: parts.map(({ name }) => name),
        values,
      });
    }

    const [uniform, peaked] = whole.chances;
    const odds = `The probability that they are uniform is ${uniform < 0.001 ? "under 0.001" : rounded(uniform, 2)}, and the Bayes factor for a single peak is ${factorInWords(whole.evidence[1])}.`;
    let verdict = "The data do not settle whether the angles favour any direction.";
    if (uniform > 0.75) verdict = "The angles look uniform: they favour no direction.";
    else if (uniform < 0.1 && (whole.evidence[1] > Math.log(3) || peaked > 0.5))
      verdict = `The angles gather around ${directionInWords(whole.direction, data.angles!)}.`;
    else if (uniform < 0.1)
      verdict = "The angles do not look uniform, but have no single peak: see the rose.";
    const sensitivity = {
      bayesFactorConjugate: whole.under("conjugate"),
      bayesFactorTwoAngles: whole.under("two-angles"),
      bayesFactorJeffreys: whole.under("jeffreys"),
    };
    const overall = {
      ...whole.figures,
      ...Object.fromEntries(
        Object.entries(sensitivity).map(([name, value]) => [name, Math.exp(value)]),
      ),
    };
    return {
      headline: `${verdict} ${odds}`,
      statistics: statisticsOf(
        overall,
        parts.map(({ name, figures }) => [name, figures]),
      ),
      warnings,
      outputs,
    };
  },
});

function figuresOf(
  count: number,
  resultantLength: number,
  evidence: number[],
  chances: number[],
  tests: Tests,
): Record<string, number> {
  return {
    count,
    resultantLength,
    bayesFactor: Math.exp(evidence[1]),
    logBayesFactor: evidence[1],
    kernelBayesFactor: Math.exp(evidence[2]),
    logKernelBayesFactor: evidence[2],
    probabilityUniform: chances[0],
    probabilityVonMises: chances[1],
    probabilityKernel: chances[2],
    ...Object.fromEntries(
      Object.entries(tests).flatMap(([name, { statistic, p }]) => [
        [name, statistic],
        [`${name}P`, p],
      ]),
    ),
  };
}

/** From its log, since the factor itself may overflow. */
function factorInWords(logFactor: number): string {
  const power = logFactor / Math.LN10;
  return power < 6
    ? rounded(Math.exp(logFactor))
    : `${(10 ** (power % 1)).toFixed(1)}e${Math.floor(power)}`;
}
