import type { Parameter } from "../../../core/plugin/model.ts";
import type { Prepared } from "./prepare.ts";
import type { Unknowns } from "./state.ts";

/** A parameter, and how to read it in the units of the transformed response. */
export interface Reported extends Parameter {
  read(unknowns: Unknowns): number;
}

/** "fineVariance", "slope[income]"; with several variables, "slope[poverty,income]". */
export function parameterName(model: Prepared, stem: string, variable: number, index = ""): string {
  const indices = [model.variables.length > 1 ? model.variables[variable].name : "", index].filter(
    Boolean,
  );
  return indices.length > 0 ? `${stem}[${indices.join(",")}]` : stem;
}

export function correlationName({ variables }: Prepared, a: number, b: number): string {
  return `correlation[${variables[Math.min(a, b)].name},${variables[Math.max(a, b)].name}]`;
}

export function hasWalk(model: Prepared): boolean {
  return model.settings.trend === "walk" && model.timeCount > 1;
}

export function hasPersistence(model: Prepared): boolean {
  return model.basis.rank > 0 && model.timeCount > 1;
}

export function reportedParameters(model: Prepared): Reported[] {
  const { variables } = model;
  const count = variables.length;
  const reported = variables.flatMap((_, l) => parametersOfVariable(model, l));
  if (hasPersistence(model)) {
    reported.push({
      name: "persistence",
      label: "correlation of the map pattern with the one before",
      read: (x) => x.persistence[0],
    });
  }
  for (let a = 0; a < count && model.basis.rank > 0; a++) {
    for (let b = a + 1; b < count; b++) {
      reported.push({
        name: correlationName(model, a, b),
        label: `correlation of the map patterns of ${variables[a].name} and ${variables[b].name}`,
        detail: count > 5,
        read: ({ fieldCovariance: sigma }) =>
          sigma[a * count + b] / Math.sqrt(sigma[a * count + a] * sigma[b * count + b]),
      });
    }
  }
  return reported.sort((a, b) => Number(a.detail ?? false) - Number(b.detail ?? false));
}

function parametersOfVariable(model: Prepared, l: number): Reported[] {
  const { variables, terms, timeCount } = model;
  const { name, scale, hasAreaEffect } = variables[l];
  const reported: Reported[] = [];
  const add = (
    stem: string,
    index: string,
    label: string,
    read: Reported["read"],
    detail = false,
  ): void => {
    reported.push({
      name: parameterName(model, stem, l, index),
      label: variables.length > 1 ? `${name}: ${label}` : label,
      detail,
      read,
    });
  };
  const slope = (x: Unknowns, k: number): number =>
    (x.slopes[l * terms.length + k] * scale.spread) / terms[k].scale.spread;
  const squared = scale.spread ** 2;

  for (const [k, term] of terms.entries())
    add("slope", term.name, `effect of ${term.name}`, (x) => slope(x, k));
  if (model.basis.rank > 0) {
    add(
      "fieldVariance",
      "",
      "variance of the map pattern",
      (x) => squared * x.fieldCovariance[l * variables.length + l],
    );
  }
  if (hasAreaEffect)
    add(
      "areaVariance",
      "",
      "variance of lasting area effects",
      (x) => squared * x.areaVariances[l],
    );
  add("fineVariance", "", "fine-scale variance", (x) => squared * x.fineVariances[l]);
  if (hasWalk(model))
    add(
      "trendVariance",
      "",
      "variance of a step in the overall level",
      (x) => squared * x.trendVariances[l],
    );
  for (const [t, time] of model.times.labels.entries()) {
    const intercept = (x: Unknowns): number =>
      terms.reduce(
        (sum, term, k) => sum - slope(x, k) * term.scale.centre,
        scale.centre + (scale.spread * x.weights[l * timeCount + t]) / Math.sqrt(model.areaCount),
      );
    add("intercept", time, `intercept ${time}`.trim(), intercept, timeCount > 1);
  }
  return reported;
}
