// The correlation's free parameters, as unbounded coordinates: their prior, and what users see.
import { InputError } from "../../../core/errors.ts";
import type { Parameter } from "../../../core/plugin/model.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { type SpaceTimeCorrelation, reachOf } from "../../../core/spatial/space-time.ts";
import { logistic, logit } from "../../../core/stats/special.ts";
import type { FieldSettings } from "./options.ts";
import type { Records } from "./records.ts";

/** A log-normal's coordinate is the logarithm, and a beta's the logit of the share of its span. */
type Law =
  | { kind: "logNormal"; median: number }
  | { kind: "beta"; shapes: readonly number[]; span: readonly number[] };

type Quantity =
  | "rangeKm"
  | "decayPerKm"
  | "spaceExponent"
  | "smoothness"
  | "halfLife"
  | "timeDecay"
  | "timeExponent"
  | "interaction";

/** Plain data. A position has a coordinate for each of `free`, and may go on with others. */
export interface CorrelationPrior {
  free: { name: Quantity; law: Law }[];
  fixed: Partial<Record<Quantity, number>>;
  step: string;
}

const LOG_SD = 1.5;
/** The shapes are those of Mastrantonio, Jona Lasinio and Gelfand (2016). */
const EXPONENT: Law = { kind: "beta", shapes: [2, 2.5], span: [0, 1] };
/** From the exponential to a twice differentiable field. Smoother ones extrapolate wildly. */
const SMOOTHNESS: Law = { kind: "beta", shapes: [2, 2], span: [0.5, 2.5] };
const FIXED_EXPONENTS = { power: undefined, exponential: 0.5, matern: 0.5, gaussian: 1 };

export function correlationPrior(records: Records, settings: FieldSettings): CorrelationPrior {
  checkSettings(settings);
  const { extentKm, duration, step } = records;
  const family = familyOf(settings);
  const prior: CorrelationPrior = { free: [], fixed: {}, step };
  const set = (name: Quantity, value: number | undefined, law: Law): void => {
    if (value === undefined) prior.free.push({ name, law });
    else prior.fixed[name] = value;
  };
  const uniform = (span: readonly number[]): Law => ({ kind: "beta", shapes: [1, 1], span });
  const spaceExponent = settings.spaceExponent ?? FIXED_EXPONENTS[family];
  if (extentKm === 0) {
    Object.assign(prior.fixed, {
      rangeKm: settings.rangeKm,
      spaceExponent,
      smoothness: settings.smoothness,
    });
  } else {
    if (settings.decayBounds) set("decayPerKm", undefined, uniform(settings.decayBounds));
    else set("rangeKm", settings.rangeKm, { kind: "logNormal", median: extentKm });
    set("spaceExponent", spaceExponent, EXPONENT);
    if (family === "matern") set("smoothness", settings.smoothness, SMOOTHNESS);
  }
  const interaction = settings.separable ? 0 : settings.interaction;
  if (duration === 0) {
    const { halfLife, timeExponent } = settings;
    Object.assign(prior.fixed, { halfLife, timeExponent, interaction });
    return prior;
  }
  if (settings.timeDecayBounds) set("timeDecay", undefined, uniform(settings.timeDecayBounds));
  else set("halfLife", settings.halfLife, { kind: "logNormal", median: duration / 2 });
  set("timeExponent", settings.timeExponent, EXPONENT);
  if (extentKm > 0)
    set("interaction", interaction, {
      kind: "beta",
      shapes: settings.interactionPrior,
      span: [0, 1],
    });
  return prior;
}

function familyOf({ correlation, spaceExponent }: FieldSettings) {
  return correlation ?? (spaceExponent === undefined ? "matern" : "power");
}

function checkSettings(settings: FieldSettings): void {
  const { smoothness, spaceExponent } = settings;
  const correlation = familyOf(settings);
  const clashes: [unknown, string][] = [
    [smoothness && correlation !== "matern", `"smoothness" and the ${correlation} correlation`],
    [
      spaceExponent && correlation !== "power",
      `"spaceExponent" and the ${correlation} correlation`,
    ],
    [settings.separable && settings.interaction, `"interaction" and "separable"`],
    [settings.rangeKm && settings.decayBounds, `"rangeKm" and "decayBounds"`],
    [settings.halfLife && settings.timeDecayBounds, `"halfLife" and "timeDecayBounds"`],
  ];
  for (const [clash, which] of clashes)
    if (clash) throw new InputError(`${which} do not go together. Leave out the first.`);
  for (const name of ["decayBounds", "timeDecayBounds"] as const) {
    const bounds = settings[name];
    if (bounds && bounds[0] >= bounds[1])
      throw new InputError(`"${name}" must rise. Give the least value, then the greatest.`);
  }
}

/** Records of a single time have no half-life, so `krigerFor` refuses other times. */
export function correlationAt(prior: CorrelationPrior, position: ArrayLike<number>) {
  const values = { ...prior.fixed };
  prior.free.forEach(({ name, law }, k) => {
    values[name] =
      law.kind === "logNormal"
        ? law.median * Math.exp(position[k])
        : law.span[0] + (law.span[1] - law.span[0]) * logistic(position[k]);
  });
  const { smoothness } = values;
  const { spaceExponent = 0.5, timeExponent = 0.5, interaction = 0, timeDecay } = values;
  const correlation: SpaceTimeCorrelation = {
    decayPerKm: values.decayPerKm ?? reachOf(spaceExponent, smoothness) / (values.rangeKm ?? 1),
    spaceExponent,
    smoothness,
    halfLife: values.halfLife ?? (timeDecay ? timeDecay ** (-0.5 / timeExponent) : Infinity),
    timeExponent,
    interaction,
  };
  return correlation;
}

/** Of the coordinates, so with the Jacobians, up to a constant. */
export function logCorrelationPrior({ free }: CorrelationPrior, position: Float64Array): number {
  let sum = 0;
  for (const [k, { law }] of free.entries()) {
    const x = position[k];
    if (law.kind === "logNormal") sum -= 0.5 * (x / LOG_SD) ** 2;
    else sum += law.shapes[0] * Math.log(logistic(x)) + law.shapes[1] * Math.log(logistic(-x));
  }
  return sum;
}

/** Coordinates from the prior. Zeros lie in its middle. */
export function drawCorrelationPrior({ free }: CorrelationPrior, rng: Rng): Float64Array {
  return Float64Array.from(free, ({ law }) =>
    law.kind === "logNormal"
      ? LOG_SD * rng.normal()
      : logit(rng.beta(law.shapes[0], law.shapes[1])),
  );
}

interface Reported extends Parameter {
  value(correlation: SpaceTimeCorrelation): number;
}

/** The parameter table's rows, each with the way to its value. What is fixed is left out. */
export function correlationParameters({ free, step }: CorrelationPrior): Reported[] {
  const own = (name: keyof SpaceTimeCorrelation, label: string) => ({
    name,
    label,
    value: (correlation: SpaceTimeCorrelation) => correlation[name]!,
  });
  const range: Reported = {
    name: "rangeKm",
    label: "spatial range (km)",
    value: (c) => reachOf(c.spaceExponent, c.smoothness) / c.decayPerKm,
  };
  const halfLife = own("halfLife", `half-life (steps of ${step})`);
  const rows: Record<Quantity, Reported[]> = {
    rangeKm: [range],
    decayPerKm: [range, own("decayPerKm", "decay of correlation (per km)")],
    spaceExponent: [own("spaceExponent", "smoothness in space (0.5 rough, 1 smooth)")],
    smoothness: [own("smoothness", "Matérn smoothness (0.5 rough, 2.5 smooth)")],
    halfLife: [halfLife],
    timeDecay: [
      halfLife,
      {
        name: "timeDecay",
        label: "decay in time",
        value: (c) => c.halfLife ** (-2 * c.timeExponent),
      },
    ],
    timeExponent: [own("timeExponent", "smoothness in time (0.5 rough, 1 smooth)")],
    interaction: [own("interaction", "space-time interaction (0 to 1)")],
  };
  return free.flatMap(({ name }) => rows[name]);
}
