// Reads order hypotheses: "control < low < high & distance > 0; high < control".
import { TURN } from "../../../core/circular/angles.ts";
import { InputError } from "../../../core/errors.ts";
import { Rng } from "../../../core/random/rng.ts";
import { listed } from "../../../core/wording.ts";
import type { Design } from "./design.ts";
import { effectName, meanName } from "./parameters.ts";
import { levelName, levelsCalled, levelsInWords } from "./terms.ts";

/** Two parameters, by name. Between effects, "" stands for zero. */
export interface Comparison {
  lower: string;
  upper: string;
  isAngle: boolean;
}

export interface Hypothesis {
  text: string;
  /** It holds when all of these do. */
  comparisons: Comparison[];
  priorShare: number;
}

/** A name in quotes, an operator, a bare name, or a quote left open. */
const TOKEN = /\s*(?:"([^"]*)"|([<>]=?|[&;\n])|([^<>&;\n"]+)|")/g;
const PRIOR_DRAWS = 200_000;

/** Positive when the comparison holds. A direction is above those up to half a cycle before it. */
export function gapOf(isAngle: boolean, lower: number, upper: number): number {
  return isAngle ? Math.sin(upper - lower) : upper - lower;
}

export function parseHypotheses(source: string, design: Design): Hypothesis[] {
  const statements = source.match(/(?:"[^"]*"|[^;\n])+/g) ?? [];
  const texts = statements.map((text) => text.trim()).filter(Boolean);
  return texts.map((text) => {
    const refuse = (why: string): InputError =>
      new InputError(`In the hypothesis "${text}", ${why}`);
    const comparisons = readPairs(text, refuse).map((pair) => resolve(pair, design, refuse));
    const priorShare = priorShareOf(comparisons);
    if (priorShare === 0)
      throw refuse("the comparisons contradict each other, or hardly ever all hold. Remove some.");
    return { text, comparisons, priorShare };
  });
}

type Refuse = (why: string) => InputError;

/** The names on the lower and the upper side of each "<" and ">". */
function readPairs(text: string, refuse: Refuse): [string, string][] {
  const names = [""];
  const operators: string[] = [];
  for (const [, quoted, operator, bare] of text.matchAll(TOKEN)) {
    if (operator?.endsWith("="))
      throw refuse(`write "${operator[0]}" for "${operator}". Equality is tested without asking.`);
    if (operator) {
      operators.push(operator);
      names.push("");
    } else if ((quoted ?? bare) === undefined) throw refuse("a quotation mark is not closed.");
    else names[names.length - 1] += quoted ?? bare.trim();
  }
  const compares = (at: number): boolean => at in operators && operators[at] !== "&";
  for (const [at, name] of names.entries()) {
    if (name === "")
      throw refuse(`a name is missing beside "${operators[at] ?? operators[at - 1] ?? text}".`);
    if (!compares(at) && !compares(at - 1))
      throw refuse(
        `"${name}" is not compared with anything. Use "<" or ">", as in "a < b & x > 0"; equality is tested without asking.`,
      );
  }
  return [...operators.keys()]
    .filter(compares)
    .map((at) => (operators[at] === "<" ? [names[at], names[at + 1]] : [names[at + 1], names[at]]));
}

/** A name such as "0" can mean several things, and what it is compared with settles which. */
function resolve(pair: [string, string], design: Design, refuse: Refuse): Comparison {
  const { covariates, factors } = design;
  const [lowers, uppers] = pair.map((name) => {
    const meanings = [
      ...(name === "0" ? [{ parameter: "" }] : []),
      ...covariates
        .filter((covariate) => covariate.name === name)
        .map((covariate) => ({ parameter: effectName(covariate) })),
      ...levelsCalled(factors, name).map((group) => ({
        parameter: meanName(group.factor, group.level),
        group,
      })),
    ] as { parameter: string; group?: ReturnType<typeof levelsCalled>[number] }[];
    if (meanings.length > 0) return meanings;
    const numeric = listed(covariates.map((covariate) => covariate.name)) || "none";
    throw refuse(
      `"${name}" is not 0, a numeric covariate (${numeric}) or a group (${levelsInWords(factors)}). Join comparisons with "&".`,
    );
  });
  const readings = lowers.flatMap((lower) =>
    uppers
      .filter((upper) => upper.group?.factor === lower.group?.factor)
      .map((upper) => [lower, upper]),
  );
  const both = `"${pair[0]}" and "${pair[1]}"`;
  if (readings.length === 0)
    throw refuse(
      `${both} cannot be compared. Compare groups of one field, or a covariate with 0 or with another covariate.`,
    );
  const [lower, upper] = readings[0];
  if (lower.parameter === upper.parameter) throw refuse(`"${pair[0]}" is compared with itself.`);
  if (readings.length > 1) {
    const { factor, level } = readings.at(-1)![0].group!;
    throw refuse(`${both} are in several fields. Write one like "${levelName(factor, level)}".`);
  }
  for (const { group } of readings[0]) {
    if (group?.factor.counts[group.level] === 0)
      throw refuse(`"${group.factor.levels[group.level]}" has no observed angle. Leave it out.`);
  }
  return { lower: lower.parameter, upper: upper.parameter, isAngle: lower.group !== undefined };
}

/** Differences of groups are uniform; effects are exchangeable and symmetric under either prior. */
function priorShareOf(comparisons: Comparison[]): number {
  const names = ["", ...new Set(comparisons.flatMap(({ lower, upper }) => [lower, upper]))];
  const places = comparisons.map(({ lower, upper }) => [
    names.indexOf(lower),
    names.indexOf(upper),
  ]);
  if (comparisons.length === 1) return 0.5;
  const rng = new Rng(1);
  const values = new Float64Array(names.length);
  let inside = 0;
  for (let draw = 0; draw < PRIOR_DRAWS; draw++) {
    for (let k = 1; k < values.length; k++) values[k] = TURN * (rng.uniform() - 0.5);
    const holds = places.every(
      ([lower, upper], k) => gapOf(comparisons[k].isAngle, values[lower], values[upper]) > 0,
    );
    if (holds) inside++;
  }
  return inside / PRIOR_DRAWS;
}
