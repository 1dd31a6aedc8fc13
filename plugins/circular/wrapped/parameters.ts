// What a draw stores, and what users see of it.
import { wrap, wrapPositive } from "../../../core/circular/angles.ts";
import { spanFromRadians, unitName } from "../../../core/circular/convention.ts";
import type { Draw, Parameter } from "../../../core/plugin/model.ts";
import { rounded } from "../../../core/wording.ts";
import { correlationParameters } from "../field/correlation.ts";
import { type Covariance, covarianceAt, positionSize } from "./covariance.ts";
import { type Unwrapping, linked } from "./mean.ts";
import type { Prepared } from "./prepare.ts";

export interface Unknowns extends Unwrapping {
  position: Float64Array;
  /** The first class's σ². */
  variance: number;
}

export function pack(unknowns: Unknowns, logPosterior: number): Float32Array {
  const { variance, position, coefficients, windings } = unknowns;
  const head = [logPosterior, variance, ...position, ...coefficients];
  const latent = new Float32Array(head.length + windings.length);
  latent.set(head);
  latent.set(windings, head.length);
  return latent;
}

export function unpack(model: Prepared, latent: Draw["latent"]) {
  const afterPosition = 2 + positionSize(model.priors);
  const afterCoefficients = latent.length - model.records.count;
  return {
    logPosterior: latent[0],
    variance: latent[1],
    position: new Float64Array(latent.subarray(2, afterPosition)),
    coefficients: new Float64Array(latent.subarray(afterPosition, afterCoefficients)),
    windings: new Int32Array(latent.subarray(afterCoefficients)),
  };
}

interface Row extends Parameter {
  value(covariance: Covariance, coefficients: Float64Array): number;
}

function rowsOfClass(model: Prepared, className: string, group: number): Row[] {
  const { records, convention, frame, priors } = model;
  const first = model.terms * group;
  const named = (name: string, label: string, ...indices: string[]): Parameter => {
    const all = [...indices, className].filter(Boolean).join(", ");
    return {
      name: all ? `${name}[${all}]` : name,
      label: className ? `${label}, ${className}` : label,
    };
  };
  const unit = unitName(convention);
  const direction: Row = {
    ...named("meanDirection", "mean direction"),
    angle: "direction",
    value: (_, coefficients) => wrapPositive(frame + coefficients[first]),
  };
  const turns = records.covariates.map(({ name, spread }, k): Row => ({
    ...named("turn", `turn as ${name} rises by ${rounded(spread)} from its mean`, name),
    angle: "turn",
    value: (_, coefficients) =>
      wrap(linked(coefficients[first], coefficients[first + 1 + k]) - coefficients[first]),
  }));
  const field: Row = {
    ...named("fieldSd", `sd of the smooth field (${unit})`),
    value: ({ sds }) => spanFromRadians(sds[group], convention),
  };
  const noise: Row = {
    ...named("noiseSd", `sd of the noise (${unit})`),
    value: ({ nuggets }) => spanFromRadians(Math.sqrt(nuggets[group]), convention),
  };
  return [direction, ...turns, field, ...(priors.nugget ? [noise] : [])];
}

export function parameters(model: Prepared): Parameter[] {
  return rowsOf(model).map(({ name, label, angle }) => ({ name, label, angle }));
}

function rowsOf(model: Prepared): Row[] {
  const shared = correlationParameters(model.priors.correlation).map(
    ({ name, label, value }): Row => ({ name, label, value: (own) => value(own.correlation) }),
  );
  const classes = model.records.classNames.map((name, group) => rowsOfClass(model, name, group));
  return [...classes.flat(), ...shared];
}

/** From the unknowns to the values of `parameters`. */
export function reported(model: Prepared) {
  const rows = rowsOf(model);
  return ({ position, variance, coefficients }: Omit<Unknowns, "windings">): Float64Array => {
    const covariance = covarianceAt(model.priors, position, variance);
    return Float64Array.from(rows, ({ value }) => value(covariance, coefficients));
  };
}
