import type { Parameter } from "../../../core/plugin/model.ts";
import type { Design } from "./design.ts";
import { type Unknowns, inUserUnits, partsOf } from "./latent.ts";
import type { Priors } from "./priors.ts";

interface Reported extends Parameter {
  value(unknowns: Unknowns): number;
}

export function effectName({ terms }: Design, term: number): string {
  return term === 0 ? "intercept" : `effect[${terms[term].name}]`;
}

/** The parameter table's rows, each with the way to its value in the user's units. */
export function reported(design: Design, priors: Priors): Reported[] {
  return [...effects(design), ...variances(design, priors), ...correlation(priors)];
}

function effects(design: Design): Reported[] {
  const { terms, constant, spatial, dynamic } = design;
  /** As in any regression, the intercept is the level where the covariates are zero. */
  const uncentred = (term: number, scaled: (term: number) => number): number => {
    let value = inUserUnits(design, term, scaled(term));
    for (let other = 1; term === 0 && other < terms.length; other++) {
      value -= terms[other].centre * inUserUnits(design, other, scaled(other));
    }
    return value;
  };
  return terms.flatMap(({ name }, term) => {
    const varies = spatial.includes(term) || dynamic.includes(term);
    const words = term === 0 ? name : `effect of ${name}`;
    const average: Reported = {
      name: effectName(design, term),
      label: varies ? `${words}, on average` : words,
      value: (unknowns) =>
        uncentred(term, (k) => {
          const parts = partsOf(design, unknowns, k);
          return parts.constant + parts.inSpace + parts.inTime;
        }),
    };
    if (varies !== constant.includes(term)) return [average];
    if (!varies) return [];
    const own: Reported = {
      name: `constant[${name}]`,
      label: `${words}, constant part`,
      detail: true,
      value: (unknowns) => uncentred(term, (k) => partsOf(design, unknowns, k).constant),
    };
    return [average, own];
  });
}

/** One σβ², σδ² and σ0² serve all terms on the design's scale, but each term has its own units. */
function variances({ terms, response, spatial, dynamic }: Design, priors: Priors): Reported[] {
  const row = (
    key: `${"noise" | "field" | "spatial" | "step" | "start"}Variance`,
    label: string,
    term?: number,
  ): Reported => {
    const { name, spread } = terms[term ?? 0];
    return {
      name: term === undefined ? key : `${key}[${name}]`,
      label: term === undefined ? label : `${label} (${name})`,
      value: ({ hyper }) => hyper[key] * (response.spread / spread) ** 2,
    };
  };
  return [
    row("noiseVariance", "variance of measurement noise"),
    row("fieldVariance", "variance of each date's spatial field"),
    ...spatial.map((term) => row("spatialVariance", "variance in space", term)),
    ...dynamic.map((term) => row("stepVariance", "variance of a step in time", term)),
    ...dynamic.map((term) => ({
      ...row("startVariance", "starting variance", term),
      detail: true,
    })),
    ...(priors.autoregressive ? dynamic : []).map((term, k): Reported => ({
      name: `persistence[${terms[term].name}]`,
      label: `persistence from step to step (${terms[term].name})`,
      value: ({ hyper }) => hyper.persistence[k],
    })),
  ];
}

/** What the user has fixed is left out. */
function correlation({ range, grid }: Priors): Reported[] {
  const rows: Reported[] = [];
  if (range.kind !== "grid" || grid.some(({ rangeKm }) => rangeKm !== grid[0].rangeKm)) {
    rows.push(
      { name: "rangeKm", label: "spatial range (km)", value: ({ hyper }) => hyper.rangeKm },
      {
        name: "decayPerKm",
        label: "decay of correlation (per km)",
        detail: true,
        value: ({ hyper }) => hyper.decay,
      },
    );
  }
  if (new Set(grid.map((point) => point.correlation.smoothness)).size > 1) {
    rows.push({
      name: "smoothness",
      label: "Matérn smoothness",
      value: ({ hyper }) => hyper.correlation.smoothness!,
    });
  }
  return rows;
}
