// Every test of equality, as statistics, a table and a sentence.
import { summariseAngles, wrap } from "../../../core/circular/angles.ts";
import { spanFromRadians, unitName } from "../../../core/circular/convention.ts";
import type { Posterior } from "../../../core/plugin/model.ts";
import type { Findings } from "../../../core/plugin/outputs.ts";
import { mean, summarise } from "../../../core/stats/summary.ts";
import { listed, rounded } from "../../../core/wording.ts";
import { type Evidence, evidenceOfDifference, evidenceOfEffect } from "./equality.ts";
import { type Stored, slopeName } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { type Factor, levelName, observedLevels } from "./terms.ts";

interface Test {
  key: string;
  label: string;
  /** The field, if this is the test of it as a whole. */
  field?: string;
  /** In the field's unit, with the chance that it is positive. */
  turn?: { mean: number; lower: number; upper: number; positive: number };
  evidence?: Evidence;
}

/** With more groups than this, each is compared with the reference alone. */
const MOST_PAIRED = 16;
/** Jeffreys' grades of a Bayes factor. */
const GRADES = [
  [100, "very strong"],
  [10, "strong"],
  [3, "moderate"],
] as const;
/** Past this, a Bayes factor rests on the far tail of the draws and only its order is known. */
const MOST_QUOTED = 1e4;
const ROUGH = 0.3;

const sharePositive = (draws: Float64Array): number => mean(draws.map((draw) => Number(draw > 0)));

function pairsOf(factor: Factor): [number, number][] {
  const { reference } = factor;
  const levels = [reference, ...observedLevels(factor).filter((level) => level !== reference)];
  return levels
    .slice(0, levels.length > MOST_PAIRED ? 1 : undefined)
    .flatMap((from, k) => levels.slice(k + 1).map((to): [number, number] => [from, to]));
}

function testsOf(model: Prepared, posterior: Posterior, draws: Stored[], weighs: boolean): Test[] {
  const { design, convention } = model;
  const effects = design.covariates.map((covariate, k): Test => {
    const slopes = posterior.parameter(slopeName(covariate));
    return {
      key: covariate.name,
      label: `${covariate.name}, for each unit`,
      field: covariate.name,
      turn: { ...summarise(slopes), positive: sharePositive(slopes) },
      evidence: weighs ? evidenceOfEffect(model, draws, k) : undefined,
    };
  });
  const groups = design.factors.flatMap((factor): Test[] => {
    const { name, levels, first } = factor;
    const evidenceFor = (some: number[]): Evidence | undefined =>
      weighs
        ? evidenceOfDifference(
            draws,
            some.map((level) => first + level),
          )
        : undefined;
    const pairs = pairsOf(factor).map(([from, to]): Test => {
      const turns = Float64Array.from(draws, ({ offsets }) =>
        wrap(offsets[first + to] - offsets[first + from]),
      );
      const arc = summariseAngles(turns);
      const near = (angle: number): number =>
        spanFromRadians(wrap(arc.mean) + wrap(angle - arc.mean), convention);
      return {
        key: `${levelName(factor, from)}:${levels[to]}`,
        label: `${name}, from ${levels[from]} to ${levels[to]}`,
        turn: {
          mean: near(arc.mean),
          lower: near(arc.lower),
          upper: near(arc.upper),
          positive: sharePositive(turns),
        },
        evidence: evidenceFor([from, to]),
      };
    });
    const evidence = evidenceFor(observedLevels(factor));
    return [{ key: name, label: `${name}, all groups`, field: name, evidence }, ...pairs];
  });
  return [...effects, ...groups];
}

function gradeOf({ logBayesFactor }: Evidence): string | undefined {
  return GRADES.find(([least]) => Math.abs(logBayesFactor) >= Math.log(least))?.[1];
}

function verdictOf(evidence: Evidence): string {
  const grade = gradeOf(evidence);
  const side = evidence.logBayesFactor > 0 ? "an effect" : "no effect";
  return grade ? `${grade} evidence of ${side}` : "undecided";
}

function quoted({ logBayesFactor }: Evidence): string {
  if (Math.abs(logBayesFactor) < Math.log(MOST_QUOTED)) return rounded(Math.exp(logBayesFactor), 2);
  return logBayesFactor > 0 ? `over ${rounded(MOST_QUOTED)}` : `under ${rounded(1 / MOST_QUOTED)}`;
}

function headlineOf(tests: Test[], unit: string): string {
  const fields = tests.filter(({ field }) => field !== undefined);
  const described = ({ field, turn, evidence }: Test, withTurn: boolean): string => {
    const size =
      turn && withTurn ? [`${rounded(turn.mean, 2)} ${unit} for each unit, near its mean`] : [];
    const weight = evidence ? [`Bayes factor ${quoted(evidence)}`] : [];
    const details = [...size, ...weight].join("; ");
    return details ? `${field} (${details})` : field!;
  };
  const sentence = (opening: string, some: Test[], withTurn = false): string[] =>
    some.length > 0
      ? [
          `${opening} ${listed(
            some.map((test) => described(test, withTurn)),
            4,
          )}.`,
        ]
      : [];
  if (!fields[0].evidence)
    return sentence("Under a flat prior, direction is fitted on", fields, true)[0];
  const leaning = (sign: number): Test[] =>
    fields.filter(
      ({ evidence }) => (gradeOf(evidence!) ? Math.sign(evidence!.logBayesFactor) : 0) === sign,
    );
  return [
    ...sentence("The data indicate that direction depends on", leaning(1), true),
    ...sentence(
      `${fields.length > 1 ? "Given the other fields, the" : "The"} evidence favours no effect of`,
      leaning(-1),
    ),
    ...sentence("The data cannot tell whether direction depends on", leaning(0)),
  ].join(" ");
}

/** For a model with at least one field. */
export function weighEvidence(
  model: Prepared,
  posterior: Posterior,
  draws: Stored[],
): Required<Findings> {
  const { design, priors, convention } = model;
  const weighs = !priors.isFlat || design.covariates.length === 0;
  const tests = testsOf(model, posterior, draws, weighs);
  const statistics: Record<string, number> = {};
  const rough: string[] = [];
  for (const { key, label, turn, evidence } of tests) {
    if (turn) statistics[`probabilityPositive[${key}]`] = turn.positive;
    if (!evidence) continue;
    statistics[`bayesFactor[${key}]`] = Math.exp(evidence.logBayesFactor);
    statistics[`logBayesFactor[${key}]`] = evidence.logBayesFactor;
    statistics[`bayesFactorError[${key}]`] = evidence.error;
    if (evidence.error > ROUGH && Math.abs(evidence.logBayesFactor) < Math.log(MOST_QUOTED))
      rough.push(`"${label}"`);
  }
  const warnings = design.factors
    .filter((factor) => observedLevels(factor).length > MOST_PAIRED)
    .map(
      ({ name }) =>
        `"${name}" has over ${MOST_PAIRED} groups, so each is compared with the reference alone. Change "reference" to see other pairs.`,
    );
  if (rough.length > 0)
    warnings.push(
      `The Bayes factors for ${listed(rough)} are rough, since few draws come near "no effect". Take more draws before quoting them.`,
    );
  const unit = unitName(convention);
  const rows = tests.map(({ label, turn, evidence }) => [
    label,
    ...[turn?.mean, turn?.lower, turn?.upper].map((value) => value ?? null),
    ...(evidence ? [quoted(evidence), verdictOf(evidence)] : [null, "not tested: flat prior"]),
  ]);
  return {
    headline: headlineOf(tests, unit),
    statistics,
    warnings,
    outputs: [
      {
        type: "table",
        title: "Evidence",
        note: "Each turn allows for the other fields, and has a 95 % interval; a covariate's applies near its mean. A Bayes factor of 10 means that the data are ten times likelier with the effect than without it, and 0.1 the reverse. It weighs no effect against effects of any size, so a small one can count as none.",
        columns: ["effect", `turn (${unit})`, "lower", "upper", "Bayes factor", "verdict"],
        rows,
      },
    ],
  };
}
