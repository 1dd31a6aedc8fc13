import { TURN } from "../../../core/circular/angles.ts";
import {
  type AngleConvention,
  directionInWords,
  fromRadians,
  spanFromRadians,
  unitName,
} from "../../../core/circular/convention.ts";
import { kernelDensity } from "../../../core/circular/kernel-density.ts";
import { binCounts, binsFor } from "../../../core/circular/sample.ts";
import { vonMisesLogDensity } from "../../../core/circular/von-mises.ts";
import { defineAnalysis } from "../../../core/plugin/model.ts";
import type { Output, Rose } from "../../../core/plugin/outputs.ts";
import { counted, listed, rounded } from "../../../core/wording.ts";
import {
  MOST_ROSES,
  SAMPLE_ROLES,
  type Sample,
  ZONES_OPTION,
  splitSamples,
  statisticsOf,
} from "../samples.ts";
import { type Description, bandwidthFor, describe, testVonMises } from "./description.ts";
import { example } from "./example.ts";

const CURVE_POINTS = 180;

export const describeAngles = defineAnalysis({
  id: "circular.describe",
  title: "Rose diagrams and circular summaries",
  question: "Describe directions or times of day",
  kind: "analysis",
  description:
    "Draws roses, and gives the mean direction, median, spread and a von Mises fit: overall, and for each group, station or polygon.",
  citation:
    "Fisher, N. I. (1993). Statistical Analysis of Circular Data. Cambridge University Press.",
  roles: SAMPLE_ROLES,
  options: {
    zones: ZONES_OPTION,
    bins: {
      type: "integer",
      min: 4,
      max: 360,
      label: "Petals",
      help: "How many sectors a rose has. Left empty, it suits the sample's size and rounding.",
    },
    smoothing: {
      type: "number",
      min: 0.01,
      advanced: true,
      label: "Kernel concentration",
      help: "Higher values give a more detailed density curve. Left empty, it is chosen from the data.",
    },
  },
  example,

  analyse(data, options, rng) {
    const convention = data.angles!;
    const { all, groups, sites, shapes, warnings } = splitSamples(data, options.zones);
    const bins = options.bins ?? binsFor(all.angles);
    const [whole, ...parts] = [all, ...groups].map((sample, index) => {
      const description = describe(sample.angles);
      const isDrawn = index === 0 || groups.length <= MOST_ROSES;
      const bandwidth = isDrawn
        ? (options.smoothing ?? bandwidthFor(sample.angles, description))
        : NaN;
      return {
        ...sample,
        description,
        bandwidth,
        figures: inUserUnits(description, convention),
        rose: roseOf(sample, description, bins, bandwidth, convention),
      };
    });
    const fit = testVonMises(all.angles, whole.description, rng);

    const namesWhere = (test: (description: Description) => boolean): string =>
      listed(
        [whole, ...parts].filter((each) => test(each.description)).map(({ name }) => `"${name}"`),
      );
    const cancelling = namesWhere(({ length }) => length === 0);
    const vague = namesWhere(({ length, margin }) => length > 0 && Number.isNaN(margin));
    const identical = namesWhere(({ kappa, count }) => kappa === Infinity && count > 1);
    if (cancelling)
      warnings.push(
        `The angles of ${cancelling} cancel exactly (a zero resultant), so there is no mean direction. If they are axes, set "angles": {"unit": "axial-degrees"}.`,
      );
    if (vague)
      warnings.push(
        `The angles of ${vague} are too few or too spread for an interval round their mean direction, which could lie anywhere.`,
      );
    if (identical)
      warnings.push(
        `The angles of ${identical} are all the same, so their concentration has no finite value. Check for a stuck sensor.`,
      );
    if (fit.p < 0.05)
      warnings.push(
        `A von Mises distribution fits "${all.name}" poorly (p ${rounded(fit.p, 2)}). Read the rose and the kernel density rather than kappa.`,
      );

    const note =
      "A petal's area is in proportion to its count. The shaded wedge is the 95 % interval of the mean direction.";
    const outputs: Output[] = [{ type: "rose", title: "All angles", note, roses: [whole.rose] }];
    outputs.push({
      type: "table",
      title: `Summary (${unitName(convention)})`,
      note: "The resultant length runs from 0, no net direction, to 1, all alike. The interval assumes independent angles.",
      columns: ["group", "count", "mean", "lower", "upper", "median", "resultant", "sd", "kappa"],
      rows: [{ ...whole, name: "all" }, ...parts].map(({ name, figures: f }) => [
        name,
        ...[
          f.count,
          f.meanDirection,
          f.meanLower,
          f.meanUpper,
          f.medianDirection,
          f.resultantLength,
          f.circularSd,
          f.kappa,
        ].map((value) => (Number.isFinite(value) ? value : null)),
      ]),
    });
    if (parts.length > 0 && parts.length <= MOST_ROSES)
      outputs.push({ type: "rose", title: "Each group", roses: parts.map(({ rose }) => rose) });
    if (sites)
      outputs.push({
        type: "map",
        mark: "roses",
        title: "Roses",
        note: "Zoom in to see those that would overlap.",
        sites,
        shapes,
        roses: (parts.length > 0 ? parts : [whole]).map(({ rose }) => ({
          ...rose,
          curves: undefined,
        })),
      });

    return {
      headline: headlineOf(whole.description, convention),
      statistics: statisticsOf(
        {
          ...whole.figures,
          kernelKappa: whole.bandwidth,
          vonMisesWatson: fit.statistic,
          vonMisesP: fit.p,
        },
        parts.map(({ name, figures }) => [name, figures]),
      ),
      warnings,
      outputs,
    };
  },
});

function inUserUnits(
  { count, direction, margin, length, sd, median, kappa, logLikelihood }: Description,
  convention: AngleConvention,
): Record<string, number> {
  return {
    count,
    meanDirection: fromRadians(direction, convention),
    meanLower: fromRadians(direction - margin, convention),
    meanUpper: fromRadians(direction + margin, convention),
    medianDirection: fromRadians(median, convention),
    resultantLength: length,
    circularVariance: 1 - length,
    circularSd: spanFromRadians(sd, convention),
    kappa,
    logLikelihood,
  };
}

function roseOf(
  { name, angles }: Sample,
  { direction, margin, kappa }: Description,
  bins: number,
  bandwidth: number,
  convention: AngleConvention,
): Rose {
  const rose: Rose = { name, counts: binCounts(angles, bins), curves: [] };
  if (!Number.isNaN(bandwidth))
    rose.curves!.push({
      name: "kernel density",
      density: kernelDensity(angles, bandwidth, CURVE_POINTS),
    });
  if (Number.isNaN(direction)) return rose;
  const at = (offset: number): number | undefined =>
    Number.isNaN(offset) ? undefined : fromRadians(direction + offset, convention);
  rose.mean = { direction: at(0)!, lower: at(-margin), upper: at(margin) };
  if (!Number.isNaN(bandwidth) && kappa < Infinity) {
    const density = Array.from({ length: CURVE_POINTS }, (_, k) =>
      Math.exp(vonMisesLogDensity((TURN * k) / CURVE_POINTS, direction, kappa)),
    );
    rose.curves!.push({ name: "von Mises", density });
  }
  return rose;
}

function headlineOf(
  { count, direction, margin, length }: Description,
  convention: AngleConvention,
): string {
  if (length === 0) return `The ${counted(count, "angle")} cancel out, and have no mean direction.`;
  const give = Number.isNaN(margin)
    ? "but it is poorly determined"
    : `give or take ${rounded(spanFromRadians(margin, convention), 2)} ${unitName(convention)}`;
  const spread =
    length > 0.85 ? "tightly grouped" : length > 0.4 ? "loosely grouped" : "widely spread";
  return `The mean of ${counted(count, "angle")} is ${directionInWords(direction, convention)}, ${give}. They are ${spread} (resultant length ${rounded(length, 2)}).`;
}
