// What both kriging models of angles have to say about their field.
import type { ChartOutput, Findings } from "../../../core/plugin/outputs.ts";
import {
  type Separations,
  type SpaceTimeCorrelation,
  correlateSeparations,
} from "../../../core/spatial/space-time.ts";
import { summarise } from "../../../core/stats/summary.ts";
import { counted, listed } from "../../../core/wording.ts";
import type { Records } from "./records.ts";

const POINTS = 41;

/** `correlations` are posterior draws. The headline is a sentence to follow the model's own, or "". */
export function fieldFindings(
  records: Records,
  correlations: SpaceTimeCorrelation[],
): Required<Findings> {
  const { count, layout, extentKm, duration, classes, classNames } = records;
  const warnings: string[] = [];
  const empty = classNames.filter((_, k) => !classes.includes(k));
  if (empty.length > 0) {
    warnings.push(
      `No direction is observed in ${empty.length > 1 ? "the classes" : "the class"} ${listed(empty)}, so estimates there rest on the prior. Merge rare classes with others.`,
    );
  }
  if (count < 20) {
    warnings.push(
      `With only ${counted(count, "direction")}, the range and the width of the wedges rest largely on the priors. Add stations or times.`,
    );
  }
  const along = (most: number) =>
    Float64Array.from({ length: POINTS }, (_, k) => (most * k) / (POINTS - 1));
  const outputs: ChartOutput[] = [];
  if (extentKm > 0) {
    const km = along(extentKm);
    const at = separations(Float64Array.of(0), Int32Array.of(0, POINTS), km);
    outputs.push(chart("Correlation with distance", "distance (km)", km, at, correlations));
  }
  if (duration > 0) {
    const lags = along(duration);
    const starts = Int32Array.from({ length: POINTS + 1 }, (_, k) => k);
    const at = separations(lags, starts, new Float64Array(POINTS));
    const label = `lag (steps of ${records.step})`;
    outputs.push(chart("Correlation over time", label, lags, at, correlations));
  }
  return {
    headline: layout.neighbours
      ? `The fit uses a nearest-neighbour (Vecchia) approximation with ${layout.neighbours} neighbours.`
      : "",
    statistics: { records: count, ...(layout.neighbours && { neighbours: layout.neighbours }) },
    warnings,
    outputs,
  };
}

function separations(lags: Float64Array, starts: Int32Array, km: Float64Array): Separations {
  return { lags, starts, km, logKm: km.map(Math.log), ofPair: new Int32Array(0) };
}

function chart(
  title: string,
  xLabel: string,
  x: Float64Array,
  at: Separations,
  correlations: SpaceTimeCorrelation[],
): ChartOutput {
  const draws = correlations.map((correlation) => correlateSeparations(correlation, at));
  const points = Array.from(x, (_, k) => summarise(draws.map((curve) => curve[k])));
  const curve = {
    name: "correlation",
    x: Array.from(x),
    y: points.map(({ mean }) => mean),
    lower: points.map(({ lower }) => lower),
    upper: points.map(({ upper }) => upper),
  };
  const note = "Of the smooth field behind the directions, with a 95 % band.";
  return { type: "chart", title, note, xLabel, yLabel: "correlation", curves: [curve] };
}
