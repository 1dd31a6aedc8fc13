// The fields that explain the direction: numeric covariates, and factors with their reference levels.
import { InputError } from "../../../core/errors.ts";
import type { Column, Columns } from "../../../core/plugin/data.ts";
import { type Scale, scaleOf } from "../../../core/stats/regression.ts";
import { counted, listed } from "../../../core/wording.ts";

/** A field, which is `columns[role][index]` in the data and at any targets. */
export interface Term {
  name: string;
  role: string;
  index: number;
}

export type Covariate = Term & Scale;

export interface Factor extends Term {
  levels: string[];
  /** The angles observed at each level. */
  counts: number[];
  reference: number;
  /** Where its levels start, among those of all factors. */
  first: number;
}

const MOST_LEVELS = 1000;
/** Above this many levels for each angle, a field is an identifier. Pairs have 0.5. */
const MOST_LEVELS_PER_ROW = 0.6;

export function valuesOf(columns: Columns, { role, index }: Term): Float64Array {
  return columns[role][index].values;
}

export function observedLevels({ counts }: Factor): number[] {
  return [...counts.keys()].filter((level) => counts[level] > 0);
}

/** "treatment=control", as parameters and options name a level. */
export function levelName({ name, levels }: Factor, level: number): string {
  return `${name}=${levels[level]}`;
}

/** The factor with most levels comes first. */
export function readTerms(
  columns: Columns,
  rows: number[],
  warnings: string[],
): { covariates: Covariate[]; factors: Factor[] } {
  const covariates: Covariate[] = [];
  const factors: Factor[] = [];
  for (const role of ["group", "covariates"]) {
    for (const [index, column] of columns[role].entries()) {
      const term = { name: column.name, role, index };
      if ([...covariates, ...factors].some(({ name }) => name === term.name))
        throw new InputError(
          `"${term.name}" is chosen twice. Use it as a covariate or as a group, once.`,
        );
      if (column.levels) factors.push(factorOf(term, column, rows, warnings));
      else covariates.push(covariateOf(term, column, rows, warnings));
    }
  }
  factors.sort((a, b) => b.levels.length - a.levels.length);
  let total = 0;
  for (const factor of factors) {
    factor.first = total;
    total += factor.levels.length;
  }
  if (total > MOST_LEVELS)
    throw new InputError(
      `There are ${counted(total, "group")}, most of them in "${factors[0].name}", and this model takes ${counted(MOST_LEVELS, "group")}. Merge some, or summarise each with circular.describe.`,
    );
  return { covariates, factors };
}

function covariateOf(term: Term, column: Column, rows: number[], warnings: string[]): Covariate {
  const values = Float64Array.from(rows, (row) => column.values[row]);
  const scale = scaleOf(term.name, values);
  if (new Set(values).size === 2)
    warnings.push(
      `"${term.name}" has only two values. If they are codes, choose it as a group, which gives each its own direction.`,
    );
  return { ...term, ...scale };
}

function factorOf(term: Term, column: Column, rows: number[], warnings: string[]): Factor {
  const levels = column.levels!;
  const counts = levels.map(() => 0);
  for (const row of rows) counts[column.values[row]]++;
  const having = (count: number): string[] => levels.filter((_, level) => counts[level] === count);
  const observed = levels.length - having(0).length;
  if (observed < 2)
    throw new InputError(
      `"${term.name}" has one value in all the rows with an angle, so there are no groups to compare. Leave it out.`,
    );
  if (observed > 5 && observed > MOST_LEVELS_PER_ROW * rows.length)
    throw new InputError(
      `"${term.name}" has ${counted(observed, "different value")} among ${counted(rows.length, "angle")}, so nearly every row would be a group of its own. Merge its values or leave it out; if it holds numbers, make it a numeric covariate.`,
    );
  if (observed < levels.length)
    warnings.push(
      `No angle was observed where "${term.name}" is ${listed(having(0))}. Those rows are not compared, and their predicted direction could be anything. Merge them into another group to predict them.`,
    );
  if (having(1).length > 0)
    warnings.push(
      `There is a single angle where "${term.name}" is ${listed(having(1))}. Such a group's interval rests on the spread of the others; merge it with one if you can.`,
    );
  return { ...term, levels, counts, reference: counts.findIndex((count) => count > 0), first: 0 };
}

/** Every level that is written as "level" or "field=level". */
export function levelsCalled(factors: Factor[], text: string): { factor: Factor; level: number }[] {
  const tight = text.replace(/\s*=\s*/, "=");
  return factors.flatMap((factor) =>
    [...factor.levels.keys()]
      .filter(
        (level) =>
          factor.levels[level] === text || [text, tight].includes(levelName(factor, level)),
      )
      .map((level) => ({ factor, level })),
  );
}

export function levelsInWords(factors: Factor[]): string {
  const each = factors.map(({ name, levels }) => `"${name}" has ${listed(levels)}`);
  return each.join("; ") || "no group field is chosen";
}

export function chooseReferences(factors: Factor[], text: string): void {
  const parts = levelsCalled(factors, text).length > 0 ? [text] : text.split(";");
  const done = new Set<Factor>();
  for (const part of parts.map((each) => each.trim()).filter(Boolean)) {
    const found = levelsCalled(factors, part);
    const refuse = (why: string): InputError => new InputError(`The reference "${part}" ${why}`);
    if (found.length === 0) throw refuse(`is not a group: ${levelsInWords(factors)}.`);
    const [{ factor, level }] = found;
    if (found.length > 1)
      throw refuse(`is in several fields. Write it like "${levelName(factor, level)}".`);
    if (factor.counts[level] === 0) throw refuse("has no observed angle. Choose another group.");
    if (done.has(factor)) throw refuse(`is the second for "${factor.name}". Give each field one.`);
    done.add(factor);
    factor.reference = level;
  }
}
