import type { Posterior } from "../../../core/plugin/model.ts";
import type { ChartOutput, Findings, Output } from "../../../core/plugin/outputs.ts";
import { mean, median, summarise } from "../../../core/stats/summary.ts";
import { counted, rounded } from "../../../core/wording.ts";
import { nameAt } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import type { Space } from "./space.ts";

/** A range sits on a bound when its median is within this share of the prior's span, in logarithms. */
const NEAR_BOUND = 0.05;
/** A few dates do so by chance. */
const SHARE_ON_BOUND = 0.25;

export function findings(model: Prepared, posterior: Posterior): Findings {
  const { dates, space, terms, stations } = model;
  const drawsOf = (name: string, owners: number[]) =>
    owners.map((t) => posterior.parameter(nameAt(model, name, t)));
  const medians = (name: string, owners: number[]) => drawsOf(name, owners).map(median);
  const chart = (name: string, owners: number[], title: string, note: string): ChartOutput[] => {
    if (owners.length < 2) return [];
    const intervals = drawsOf(name, owners).map(summarise);
    const curve = {
      name,
      x: owners.map((t) => dates.times.values[t]),
      y: intervals.map((interval) => interval.mean),
      lower: intervals.map((interval) => interval.lower),
      upper: intervals.map((interval) => interval.upper),
    };
    return [{ type: "chart", title, note, xLabel: "time", yLabel: title, curves: [curve] }];
  };

  const everyDate = [...dates.observed.keys()];
  const gaps = dates.count * stations - dates.observed.reduce((sum, count) => sum + count);
  const noise = median(medians("noiseVariance", dates.noiseGroups.owners));
  const statistics: Record<string, number> = {
    stations,
    dates: dates.count,
    gaps,
    typicalNoiseVariance: noise,
  };
  const sentences = [
    `The records of ${counted(stations, "station")} at ${counted(dates.count, "date")} have ${counted(gaps, "gap")}.`,
    `A reading typically strays ${rounded(Math.sqrt(noise), 2)} from the ${space ? "underlying value" : "trend"}.`,
    ...terms.slice(1).map((term) => {
      const effect = rounded(mean(medians(term, everyDate)), 2);
      return `One unit more of ${term} goes with a change of ${effect} on an average date.`;
    }),
  ];
  const warnings = [...model.warnings];
  const outputs: Output[] = [
    ...chart("intercept", everyDate, "Intercept", "The trend where every covariate is zero."),
    ...terms
      .slice(1)
      .flatMap((term) =>
        chart(term, everyDate, `Effect of ${term}`, `The change for one unit more of ${term}.`),
      ),
    ...chart(
      "noiseVariance",
      dates.noiseGroups.owners,
      "Noise variance",
      "Scatter that lasts only one date.",
    ),
  ];

  if (space) {
    const { owners } = dates.spatialGroups;
    const changes = owners.length > 1 ? owners.slice(1) : owners;
    const omitted =
      "The first date is left out: it holds the stations' lasting offsets, not a change.";
    statistics.typicalSpatialVariance = median(medians("spatialVariance", changes));
    statistics.typicalRangeKm = median(medians("rangeKm", changes));
    sentences.push(
      `${owners.length > 1 ? "Local changes" : "Departures from the trend"} are related over about ${rounded(statistics.typicalRangeKm, 2)} km.`,
    );
    warnings.push(...rangeWarnings(space, medians("rangeKm", owners)));
    outputs.push(
      ...chart(
        "spatialVariance",
        changes,
        "Spatial variance",
        `How much the local pattern changes in a step. ${omitted}`,
      ),
      ...chart(
        "rangeKm",
        changes,
        "Spatial range (km)",
        `How far those changes are related. ${omitted}`,
      ),
    );
    if (!space.fullRank) {
      statistics.knots = space.knots.x.length;
      const note = "Maps cannot show detail finer than the spacing of the knots.";
      outputs.push({ type: "map", mark: "points", title: "Knots", note, sites: space.knots });
    }
  }
  return { headline: sentences.join(" "), statistics, warnings, outputs };
}

function rangeWarnings({ range, fullRank }: Space, rangesKm: number[]): string[] {
  const span = Math.log(range.longestKm / range.shortestKm);
  const warn = (side: string, boundKm: number, advice: string) => {
    const near = rangesKm.filter((km) => Math.abs(Math.log(km / boundKm)) < NEAR_BOUND * span);
    if (near.length < SHARE_ON_BOUND * rangesKm.length) return [];
    const share =
      rangesKm.length > 1 ? ` in ${near.length} of its ${rangesKm.length} estimates` : "";
    return [
      `The spatial range sits on its ${side} bound of ${rounded(boundKm)} km${share}, so the bound sets it and the spatial variance, not the data. ${advice}`,
    ];
  };
  return [
    ...warn(
      "upper",
      range.longestKm,
      `The pattern is as broad as the network: add covariates that carry it, such as latitude, or raise the bound in "rangeBoundsKm".`,
    ),
    ...warn(
      "lower",
      range.shortestKm,
      `The pattern is finer than the model can see: ${fullRank ? "" : "use more knots, or "}lower the bound in "rangeBoundsKm".`,
    ),
  ];
}
