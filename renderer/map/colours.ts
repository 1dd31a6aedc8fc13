import { scale } from "@observablehq/plot";
import { type AngleConvention, periodOf } from "../../core/circular/convention.ts";
import { quantile } from "../../core/stats/summary.ts";

export const NO_VALUE = "#d5d8dc";
export const INK = "#0b7285";
/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const SERIES_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

/** Round the circle in lightness as well as hue, so that opposite directions differ for everyone. */
const CYCLE = [
  "#f1e6b2",
  "#e0a04a",
  "#b4512f",
  "#6b2d4e",
  "#3d3f8c",
  "#3f82bd",
  "#8fcfcf",
  "#f1e6b2",
];
const CYCLE_STEPS = 72;
const CLASSES = 7;
const UNCERTAINTIES = ["sd", "circular_variance", "crps"];
const PROBABILITIES = ["exceedance", "positive"];

export interface Palette {
  colours: string[];
  /** Between the classes: one fewer than the colours. Absent for a cycle. */
  breaks?: number[];
  angles?: AngleConvention;
  /** An index into `colours`, or −1. */
  classOf(value: number): number;
}

export function isDirection(statistic: string): boolean {
  return !UNCERTAINTIES.includes(statistic);
}

export function cyclicPalette(angles: AngleConvention): Palette {
  const ramp = scale({
    color: { type: "linear", domain: CYCLE.map((_, k) => k / (CYCLE.length - 1)), range: CYCLE },
  });
  const colours = Array.from(
    { length: CYCLE_STEPS },
    (_, k) => ramp.apply(k / CYCLE_STEPS) as string,
  );
  const classOf = (value: number): number =>
    Number.isNaN(value)
      ? -1
      : ((Math.round((value / periodOf(angles)) * CYCLE_STEPS) % CYCLE_STEPS) + CYCLE_STEPS) %
        CYCLE_STEPS;
  return { colours, angles, classOf };
}

function classed(breaks: number[], scheme: "viridis" | "purples" | "oranges" | "burd"): Palette {
  const ramp = scale({ color: { type: "linear", scheme, domain: [0, 1] } });
  // The palest tint would be lost against the base map.
  const start = scheme === "purples" || scheme === "oranges" ? 0.12 : 0;
  const colours = Array.from(
    { length: breaks.length + 1 },
    (_, k) => ramp.apply(start + ((1 - start) * k) / Math.max(1, breaks.length)) as string,
  );
  return {
    colours,
    breaks,
    classOf: (value) =>
      Number.isNaN(value) ? -1 : breaks.findLastIndex((edge) => value > edge) + 1,
  };
}

/** Quantiles, with no more digits than tell them apart. */
function quantileBreaks(sample: Float64Array, classes: number): number[] {
  if (sample.length === 0) return [];
  const values = sample.slice();
  const exact = [
    ...new Set(Array.from({ length: classes - 1 }, (_, k) => quantile(values, (k + 1) / classes))),
  ];
  for (let digits = 2; digits < 9; digits++) {
    const short = exact.map((edge) => Number(edge.toPrecision(digits)));
    const gap = (k: number): number =>
      Math.min(exact[k] - (exact[k - 1] ?? -Infinity), (exact[k + 1] ?? Infinity) - exact[k]);
    if (short.every((edge, k) => Math.abs(edge - exact[k]) < gap(k) / 3)) return short;
  }
  return exact;
}

/** One palette for all times, from a sample of the values across them. */
export function paletteFor(
  statistic: string,
  sample: Float64Array,
  angles?: AngleConvention,
): Palette {
  if (angles && isDirection(statistic)) return cyclicPalette(angles);
  if (PROBABILITIES.includes(statistic))
    return classed([0.05, 0.2, 0.4, 0.6, 0.8, 0.95], statistic === "positive" ? "burd" : "oranges");
  if (!UNCERTAINTIES.includes(statistic))
    return classed(quantileBreaks(sample, CLASSES), "viridis");
  // Values that are known exactly get a class of their own, however many they are.
  const top = sample.reduce((most, value) => Math.max(most, value), 0);
  const uncertain = sample.filter((value) => value > 1e-9 * top);
  if (uncertain.length > 0.9 * sample.length)
    return classed(quantileBreaks(sample, CLASSES), "purples");
  const palette = classed([0, ...quantileBreaks(uncertain, CLASSES - 1)], "purples");
  return { ...palette, classOf: (value) => (value <= 1e-9 * top ? 0 : palette.classOf(value)) };
}

export function divergingPalette(values: Float64Array, centre: number): Palette {
  const sizes = quantileBreaks(
    values.filter(Number.isFinite).map((value) => Math.abs(value - centre)),
    4,
  );
  return classed(
    [...sizes.map((size) => centre - size).reverse(), ...sizes.map((size) => centre + size)],
    "burd",
  );
}
