import type { Posterior } from "../../../core/plugin/model.ts";
import type { Findings, Output } from "../../../core/plugin/outputs.ts";
import { TRANSFORMS } from "../../../core/plugin/transform.ts";
import { selectSites } from "../../../core/spatial/sites.ts";
import { mean, present, summarise } from "../../../core/stats/summary.ts";
import { counted, listed } from "../../../core/wording.ts";
import { correlationName, parameterName } from "./parameters.ts";
import { isKeptExact } from "./predict.ts";
import type { Prepared } from "./prepare.ts";
import { SOURCES, type Source, type Variation, variationOf } from "./variation.ts";

const PATTERNS_SHOWN = 2;

export function findings(model: Prepared, posterior: Posterior): Findings {
  const { variables, neighbourhood } = model;
  const variations = variationOf(model, posterior);
  const observed = variables.reduce((sum, { response }) => sum + present(response).length, 0);
  const filled = variables.length * model.timeCount * model.areaCount - observed;
  const shares = variations.flatMap((variation, l) =>
    sourcesIn(variation).map((source) => [
      parameterName(model, `${source}Share`, l),
      mean(variation.shares[source]),
    ]),
  );
  return {
    headline: headline(model, variations[0], observed, filled),
    statistics: {
      observedCells: observed,
      filledCells: filled,
      imputedVariances: model.imputedVariances,
      rank: model.basis.rank,
      edges: neighbourhood.graph.neighbours.length / 2 - neighbourhood.links.length,
      components: neighbourhood.parts.length,
      addedLinks: neighbourhood.links.length,
      ...Object.fromEntries(shares),
    },
    warnings: model.warnings,
    outputs: [
      ...trendCharts(model, variations),
      ...slopeIntervals(model, posterior),
      ...correlationMatrix(model, posterior),
      ...variations.map((variation, l) => shareIntervals(model, variation, l)),
      ...linkMap(model),
      ...patternMaps(model),
    ],
  };
}

function sourcesIn({ shares }: Variation): Source[] {
  return (Object.keys(SOURCES) as Source[]).filter((source) => shares[source].some((x) => x > 0));
}

function headline(model: Prepared, first: Variation, observed: number, filled: number): string {
  const { variables, neighbourhood } = model;
  const [largest] = sourcesIn(first).sort((a, b) => mean(first.shares[b]) - mean(first.shares[a]));
  const exact = variables
    .filter((variable) => isKeptExact(model, variable))
    .map(({ name }) => name);
  const from = `${counted(observed, "value")} in ${counted(model.areaCount, "area")}`;
  const smoothing = exact.length < variables.length;
  const sentences = [
    smoothing
      ? `Smoothed ${from}${filled > 0 ? ` and filled in ${counted(filled, "gap")}` : ""}.`
      : `Filled in ${counted(filled, "gap")} from ${from}.`,
    `The largest part of the variation in ${variables[0].name}, ${Math.round(100 * mean(first.shares[largest]))} %, lies in the ${SOURCES[largest]}.`,
  ];
  if (exact.length > 0) {
    sentences.push(
      `With no margins of error, observed values of ${listed(exact)} are kept as they are; the "smoothed" map shows their smooth part.`,
    );
  }
  if (model.settings.withoutErrors === "noisy" && variables.some(({ hasErrors }) => !hasErrors)) {
    sentences.push(
      "With no margins of error, all fine-scale variation is taken for noise and smoothed away.",
    );
  }
  if (neighbourhood.links.length > 0) {
    sentences.push(
      `The map's ${neighbourhood.parts.length} separate parts were joined by ${counted(neighbourhood.links.length, "added link")}.`,
    );
  }
  return sentences.join(" ");
}

function trendCharts(model: Prepared, variations: Variation[]): Output[] {
  if (model.timeCount === 1) return [];
  return variations.map(({ levels }, l) => {
    const { name } = model.variables[l];
    const bands = levels.map((draws) => summarise(draws.map(TRANSFORMS[model.transform].backward)));
    return {
      type: "chart",
      title: `The trend in ${name}`,
      note: "The level of a typical area, with its 95 % band. Every area counts alike, whatever its size.",
      xLabel: "time",
      yLabel: name,
      curves: [
        {
          name,
          x: Array.from(model.times.values),
          y: bands.map((band) => band.mean),
          lower: bands.map((band) => band.lower),
          upper: bands.map((band) => band.upper),
        },
      ],
    };
  });
}

function item(
  name: string,
  draws: Float64Array,
): { name: string; centre: number; lower: number; upper: number } {
  const { mean: centre, lower, upper } = summarise(draws);
  return { name, centre, lower, upper };
}

function slopeIntervals(model: Prepared, posterior: Posterior): Output[] {
  const { terms, transform, settings } = model;
  if (terms.length === 0) return [];
  const caution =
    settings.orthogonalTo === "covariates"
      ? ' Covariates get the credit for any map pattern that they share, so these intervals may be too narrow: set "orthogonalTo" to "intercept" for more cautious ones.'
      : "";
  return model.variables.map(({ name }, l) => ({
    type: "intervals",
    title: `Effects on ${name}`,
    note: `The change for one unit more of a covariate, or against a field's first category, with 95 % intervals.${caution}`,
    axisLabel: transform === "none" ? name : `${transform} of ${name}`,
    items: terms.map((term) =>
      item(term.name, posterior.parameter(parameterName(model, "slope", l, term.name))),
    ),
  }));
}

function correlationMatrix(model: Prepared, posterior: Posterior): Output[] {
  const names = model.variables.map(({ name }) => name);
  if (names.length === 1 || model.basis.rank === 0) return [];
  const correlation = (a: number, b: number): number =>
    a === b ? 1 : mean(posterior.parameter(correlationName(model, a, b)));
  return [
    {
      type: "matrix",
      title: "How the variables go together",
      note: "Correlations of their smooth map patterns, once any covariates are allowed for. The parameter table has the intervals.",
      names,
      values: names.map((_, a) => names.map((__, b) => correlation(a, b))),
    },
  ];
}

function shareIntervals(model: Prepared, variation: Variation, l: number): Output {
  const { name, hasErrors } = model.variables[l];
  return {
    type: "intervals",
    title: `Where the variation in ${name} lies`,
    note: hasErrors
      ? "Sampling error is left out."
      : "With no margins of error, fine-scale variation includes any sampling error.",
    axisLabel: "share of the variance (%)",
    items: sourcesIn(variation).map((source) =>
      item(
        SOURCES[source],
        variation.shares[source].map((share) => 100 * share),
      ),
    ),
  };
}

function linkMap({ neighbourhood: { links }, sites, units }: Prepared): Output[] {
  if (links.length === 0) return [];
  const pairs = listed(links.map(([a, b]) => `${units[a]} to ${units[b]}`));
  return [
    {
      type: "map",
      mark: "links",
      title: "Added links",
      note: `These areas do not touch, and are treated as neighbours so that no part of the map stands alone: ${pairs}. Set "islands" to "leave" to do without them.`,
      sites: selectSites(sites, links.flat()),
    },
  ];
}

function patternMaps({ basis, sites, units }: Prepared): Output[] {
  return Array.from({ length: Math.min(PATTERNS_SHOWN, basis.rank) }, (_, k) => ({
    type: "map",
    mark: "values",
    title: `Map pattern ${k + 1} of ${basis.rank}`,
    note: "The smooth part of each map is a weighted sum of such patterns, of which these are the broadest. They come from the layout of the areas, not from the response.",
    label: "pattern",
    centre: 0,
    sites,
    names: units,
    values: units.map(
      (__, i) => Math.sqrt(units.length) * basis.functions[i * (1 + basis.rank) + 1 + k],
    ),
  }));
}
