// The dates' fields and the coefficient surfaces share one correlation. So they are drawn at the
// stations, from the stream that blocks share, and then kriged to new places all at once.
import { cholesky } from "../../../core/linalg/cholesky.ts";
import type { Targets } from "../../../core/plugin/data.ts";
import type { Predictor, Surface } from "../../../core/plugin/model.ts";
import type { Rng } from "../../../core/random/rng.ts";
import { correlate } from "../../../core/spatial/correlation.ts";
import {
  type Kriging,
  drawKriged,
  jointKriging,
  marginalKriging,
} from "../../../core/spatial/kriging.ts";
import { distancesKm, selectSites } from "../../../core/spatial/sites.ts";
import type { Design } from "./design.ts";
import { pathAt, phaseOf } from "./dynamics.ts";
import { createFieldSampler } from "./fields.ts";
import { inUserUnits, partsOf, unpack } from "./latent.ts";
import type { Prepared } from "./prepare.ts";
import { type Hyperparameters, stationCorrelation } from "./priors.ts";

/** "Effect of rainfall", or what the intercept stands for. */
export function effectLabel({ terms }: Design, term: number): string {
  if (term > 0) return `Effect of ${terms[term].name}`;
  const centred = terms.some(({ centre }) => centre !== 0);
  return centred ? "Level with covariates at their means" : "Level";
}

export function surfaces({ design }: Prepared): Surface[] {
  return design.spatial.map((term) => ({
    name: term === 0 ? "level" : `effect_${design.terms[term].name}`,
    label: effectLabel(design, term),
    constant: true,
  }));
}

export function predictor({ design, priors }: Prepared, targets: Targets): Predictor {
  const { terms, constant, spatial, dynamic, response } = design;
  const { count } = targets;
  const n = design.stations.length;
  const times = targets.times.length;
  const phases = Array.from(targets.times, (time) => phaseOf(time, design.cycleLength));
  const covariates = targets.columns.covariates.map(({ values }, k) =>
    values.map((x) => (x - terms[k + 1].centre) / terms[k + 1].spread),
  );
  const drawFields = createFieldSampler(design, targets.timeIndices);
  const toTargets = createSpreader(design, targets, times + spatial.length);
  const correlation = new Float64Array(n * n);
  const factor = new Float64Array(n * n);
  /** A row for each time's field, then for each surface. */
  const atStations = new Float64Array((times + spatial.length) * n);
  const scales = new Float64Array(times + spatial.length);

  return (draw, { shared, local }, out) => {
    const unknowns = unpack(design, priors, draw.latent);
    const { hyper } = unknowns;
    const path = pathAt(hyper, design.phases, unknowns.path, phases, shared);
    cholesky(stationCorrelation(design, hyper, correlation), n, factor);
    drawFields(unknowns, correlation, factor, shared, atStations);
    atStations.set(unknowns.surfaces, times * n);
    scales.fill(Math.sqrt(hyper.fieldVariance)).fill(Math.sqrt(hyper.spatialVariance), times);
    const fields = toTargets(hyper, factor, atStations, scales, local);

    const { value, observation } = out;
    const noiseSd = Math.sqrt(hyper.noiseVariance) * response.spread;
    for (let t = 0; t < times; t++) {
      const first = t * count;
      for (let term = 0; term < terms.length; term++) {
        const series = dynamic.indexOf(term);
        const surface = spatial.indexOf(term);
        const common =
          (constant.includes(term) ? unknowns.constants[constant.indexOf(term)] : 0) +
          (series < 0 ? 0 : path[t * dynamic.length + series]);
        const own = (times + surface) * count;
        const z = term === 0 ? undefined : covariates[term - 1];
        for (let j = 0; j < count; j++) {
          const effect = surface < 0 ? common : common + fields[own + j];
          fields[first + j] += z ? effect * z[first + j] : effect;
        }
      }
      for (let at = first; at < first + count; at++) {
        value[at] = response.centre + response.spread * fields[at];
        observation[at] = value[at] + noiseSd * local.normal();
      }
    }
    for (const [k, term] of spatial.entries()) {
      const parts = partsOf(design, unknowns, term);
      for (let j = 0; j < count; j++) {
        const total = parts.constant + parts.inTime + fields[(times + k) * count + j];
        out.surfaces[k][j] = inUserUnits(design, term, total);
      }
    }
  };
}

/** Takes rows × stations to rows × targets: a copy at the stations, a draw anywhere else. */
function createSpreader(design: Design, targets: Targets, rows: number) {
  const { count, joint } = targets;
  const n = design.stations.length;
  const stationOfUnit = new Map(design.stations.map((unit, i) => [unit, i]));
  const stationOf = targets.units.map((unit) => stationOfUnit.get(unit) ?? -1);
  const places = [...stationOf.keys()].filter((j) => stationOf[j] < 0);
  const sites = selectSites(targets.sites!, places);
  const distances = distancesKm(design.sites, sites);
  const between = joint ? distancesKm(sites) : new Float64Array(0);
  const cross = new Float64Array(distances.length);
  const among = new Float64Array(between.length);
  const kriged = new Float64Array(rows * places.length);
  const all = places.length === count ? kriged : new Float64Array(rows * count);
  let last: { hyper: Hyperparameters; kriging: Kriging } | undefined;

  function krigingFor(hyper: Hyperparameters, factor: Float64Array): Kriging {
    const { correlation, decay } = hyper;
    if (last?.hyper.decay === decay && last.hyper.correlation === correlation) return last.kriging;
    correlate(correlation, distances, decay, cross);
    const kriging = joint
      ? jointKriging(factor, n, cross, places.length, correlate(correlation, between, decay, among))
      : marginalKriging(factor, n, cross, places.length);
    last = { hyper, kriging };
    return kriging;
  }

  return (
    hyper: Hyperparameters,
    factor: Float64Array,
    atStations: Float64Array,
    scales: Float64Array,
    rng: Rng,
  ): Float64Array => {
    if (places.length > 0) drawKriged(krigingFor(hyper, factor), atStations, scales, rng, kriged);
    if (all === kriged) return all;
    for (let row = 0, place = 0; row < rows; row++) {
      for (let j = 0; j < count; j++) {
        all[row * count + j] =
          stationOf[j] < 0 ? kriged[place++] : atStations[row * n + stationOf[j]];
      }
    }
    return all;
  };
}
