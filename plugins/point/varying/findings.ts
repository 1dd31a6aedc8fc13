import type { Posterior } from "../../../core/plugin/model.ts";
import type { Findings, Output } from "../../../core/plugin/outputs.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { type Interval, mean, median, quantile, summarise } from "../../../core/stats/summary.ts";
import { counted, rounded } from "../../../core/wording.ts";
import type { Design } from "./design.ts";
import { pathAt, phaseOf } from "./dynamics.ts";
import { type Unknowns, inUserUnits, partsOf, unpack } from "./latent.ts";
import { effectName } from "./parameters.ts";
import { effectLabel } from "./predict.ts";
import type { Prepared } from "./prepare.ts";

/** A range of this many times the region's width leaves each date's field nearly flat. */
const FAR_RANGE = 2;
const NEAR_BOUND = 0.03;
/** Views are made from at most about this many draws. */
const MOST_DRAWS = 2000;

/** One term's coefficient from station to station, or from time to time. */
interface Variation {
  term: number;
  across: "stations" | "dates";
  estimates: Interval[];
  outputs: Output[];
}

export function findings(model: Prepared, posterior: Posterior, rng: Rng): Findings {
  const { design, priors } = model;
  const stride = Math.ceil(posterior.count / MOST_DRAWS);
  const draws: Unknowns[] = [];
  let index = 0;
  for (const { latent } of posterior.draws()) {
    if (index++ % stride === 0) draws.push(unpack(design, priors, latent.slice()));
  }
  const variations = [
    ...design.spatial.map((_, k) => inSpace(design, draws, k)),
    ...inTime(design, draws, rng),
  ];
  const ranges = draws.map(({ hyper }) => hyper.rangeKm);
  const sentences = [...design.terms.keys()]
    .filter((term) => term > 0 || design.terms.length === 1)
    .map((term) => sentenceOn(design, posterior, term, variations));
  const reach = `Places are alike up to about ${rounded(median(ranges), 2)} km apart.`;
  return {
    headline: [...sentences.filter(Boolean), reach].join(" "),
    statistics: {
      stations: design.stations.length,
      dates: design.dates.length,
      extentKm: design.extentKm,
      noiseShare: mean(
        draws.map(({ hyper }) => hyper.noiseVariance / (hyper.noiseVariance + hyper.fieldVariance)),
      ),
    },
    warnings: [...rangeWarnings(model, ranges), ...designWarnings(design)],
    outputs: variations.flatMap((variation) => variation.outputs),
  };
}

function inSpace(design: Design, draws: Unknowns[], k: number): Variation {
  const term = design.spatial[k];
  const names = design.stationNames;
  const label = effectLabel(design, term);
  const parts = draws.map((unknowns) => partsOf(design, unknowns, term));
  const totals = names.map((_, i) =>
    Float64Array.from(draws, ({ surfaces }, d) =>
      inUserUnits(
        design,
        term,
        parts[d].constant + parts[d].inTime + surfaces[k * names.length + i],
      ),
    ),
  );
  const estimates = totals.map(summarise);
  const values = estimates.map((estimate) => estimate.mean);
  const boxes: Output = {
    type: "intervals",
    title: `${label}, by station`,
    note: "Averaged over the observed dates. Boxes hold half of the probability, and whiskers 95 %.",
    axisLabel: label,
    items: names.map((name, i) => ({
      name,
      centre: median(totals[i]),
      lower: estimates[i].lower,
      upper: estimates[i].upper,
      quartiles: [quantile(totals[i], 0.25), quantile(totals[i], 0.75)],
    })),
  };
  const map: Output = {
    type: "map",
    title: `${label}, at the stations`,
    note: "The colours part at the stations' average.",
    mark: "values",
    sites: design.sites,
    names,
    values,
    label,
    centre: mean(values),
  };
  return { term, across: "stations", estimates, outputs: [boxes, map] };
}

function inTime(design: Design, draws: Unknowns[], rng: Rng): Variation[] {
  const { dynamic, cycleLength } = design;
  const all = Array.from(design.cells.times, (time) => phaseOf(time, cycleLength));
  const phases = [...new Set(all)].sort((a, b) => a - b);
  const observed = new Set(design.phases);
  const paths = draws.map(({ hyper, path }) => pathAt(hyper, design.phases, path, phases, rng));
  return dynamic.map((term, k) => {
    const label = effectLabel(design, term);
    const parts = draws.map((unknowns) => partsOf(design, unknowns, term));
    const estimates = phases.map((_, t) =>
      summarise(
        paths.map((path, d) =>
          inUserUnits(
            design,
            term,
            parts[d].constant + parts[d].inSpace + path[t * dynamic.length + k],
          ),
        ),
      ),
    );
    const ribbon: Output = {
      type: "chart",
      title: `${label}, ${cycleLength ? "through the cycle" : "over time"}`,
      note: `Averaged over the stations, with a 95 % band.${cycleLength ? " It is the same in every cycle, and is drawn against the first one's dates." : ""}`,
      xLabel: "time",
      yLabel: label,
      curves: [
        {
          name: label,
          x: phases,
          y: estimates.map((estimate) => estimate.mean),
          lower: estimates.map((estimate) => estimate.lower),
          upper: estimates.map((estimate) => estimate.upper),
        },
      ],
    };
    const fitted = estimates.filter((_, t) => observed.has(phases[t]));
    return { term, across: "dates", estimates: fitted, outputs: [ribbon] };
  });
}

function sentenceOn(design: Design, posterior: Posterior, term: number, all: Variation[]): string {
  const spans = all
    .filter((variation) => variation.term === term && variation.estimates.length > 1)
    .map(({ across, estimates }) => {
      const means = estimates.map((estimate) => estimate.mean).sort((a, b) => a - b);
      return `from ${rounded(means[0])} to ${rounded(means.at(-1)!)} across ${across}`;
    })
    .join(", and ");
  const { name } = design.response;
  const response = design.transform === "none" ? name : `${design.transform}(${name})`;
  if (term === 0) return spans && `The level of ${response} runs ${spans}.`;
  const { mean: effect, lower, upper } = summarise(posterior.parameter(effectName(design, term)));
  const change = `One unit more of ${design.terms[term].name} goes with a change of ${rounded(effect)} in ${response} (95 % interval ${rounded(lower)} to ${rounded(upper)})`;
  return spans ? `${change} on average; the estimate runs ${spans}.` : `${change}.`;
}

function rangeWarnings({ design, priors }: Prepared, ranges: number[]): string[] {
  const range = median(ranges);
  const [least, most] = priors.range.kind === "logUniform" ? priors.range.values : [0, Infinity];
  const warnings: string[] = [];
  if (range > FAR_RANGE * design.extentKm) {
    const remedies = [
      !design.dynamic.includes(0) && `add "intercept" to "varyInTime"`,
      design.cycleLength === undefined &&
        `for a season, set "cycleLength" or add sine and cosine covariates`,
      "add a covariate that explains the shifts",
    ];
    warnings.push(
      `The spatial range, about ${rounded(range, 2)} km, is far beyond the ${rounded(design.extentKm, 2)} km that the stations span. Each date's field is then nearly a shift of the whole region, which the model cannot forecast. To forecast better, ${remedies.filter(Boolean).join("; or ")}.`,
    );
  }
  // Its place between the bounds, on the log scale.
  const place = Math.log(range / least) / Math.log(most / least);
  if (place < NEAR_BOUND || place > 1 - NEAR_BOUND) {
    warnings.push(
      `The spatial range is pressed against its ${place < 0.5 ? "lower" : "upper"} bound of ${rounded(place < 0.5 ? least : most)} km, so the bound sets it and its interval is too narrow. Widen "rangeBoundsKm".`,
    );
  }
  const allowed = priors.grid.map(({ rangeKm }) => rangeKm!);
  const ends = [Math.min(...allowed), Math.max(...allowed)];
  if (priors.range.kind === "grid" && ends[0] < ends[1] && ends.includes(range)) {
    warnings.push(
      `The data favour ${rounded(range)} km, at the end of the ranges offered, so a better one may lie beyond. Extend "rangeKm", or leave it out.`,
    );
  }
  return warnings;
}

function designWarnings({ dates, phases, spatial, dynamic, cycleLength, step }: Design): string[] {
  const warnings: string[] = [];
  if (dates.length === 1 && (spatial.includes(0) || dynamic.length > 0)) {
    warnings.push(
      `Only one date has observations, so only the priors say how much of its pattern lasts and how fast effects change. Its map is sound, but forecasts and the map of the level are not. Add dates, or empty "varyInTime" and take "intercept" out of "varyInSpace".`,
    );
  }
  if (cycleLength !== undefined && phases.length === dates.length) {
    warnings.push(
      `No two observed dates fall at the same place in the cycle of ${counted(cycleLength, "step")} (a step is: ${step}), so no effect is shared between cycles. Check "cycleLength".`,
    );
  }
  return warnings;
}
