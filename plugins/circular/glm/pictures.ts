// Fitted curves over the data, and roses.
import { TURN, summariseAngles, wrap, wrapPositive } from "../../../core/circular/angles.ts";
import { fromRadians, spanFromRadians, unitName } from "../../../core/circular/convention.ts";
import { binCounts, binsFor } from "../../../core/circular/sample.ts";
import { vonMisesLogDensity } from "../../../core/circular/von-mises.ts";
import type { Posterior } from "../../../core/plugin/model.ts";
import type { Curve, Output, Rose } from "../../../core/plugin/outputs.ts";
import { summariseInPlace } from "../../../core/stats/summary.ts";
import { MOST_ROSES } from "../samples.ts";
import { evenlySpaced } from "./equality.ts";
import { type Unknowns, forEachResidual } from "./likelihood.ts";
import { meanName } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";
import { observedLevels } from "./terms.ts";

const MOST_CURVES = 6;
const MOST_DOTS = 900;
const CURVE_POINTS = 41;
const CURVE_DRAWS = 1000;
const DENSITY_POINTS = 180;

/** Each row's θ − μ at the estimates, and its cell. */
interface Residuals {
  angles: Float64Array;
  cells: Int32Array;
}

export function pictures(
  model: Prepared,
  posterior: Posterior,
  draws: Unknowns[],
  estimates: Unknowns,
): Output[] {
  const { design } = model;
  const count = design.rows.length;
  const residuals = { angles: new Float64Array(count), cells: new Int32Array(count) };
  forEachResidual(design, estimates, (row, cos, sin, _, cell) => {
    residuals.angles[row] = Math.atan2(sin, cos);
    residuals.cells[row] = cell;
  });
  const few = evenlySpaced(draws, CURVE_DRAWS);
  return [
    ...design.covariates.map((_, k) => fittedCurves(model, k, few, estimates, residuals)),
    ...roses(model, posterior, estimates, residuals),
  ];
}

/** The axis is unrolled: no curve jumps at zero, and each dot is within half a cycle of its curve. */
function fittedCurves(
  { design, name, convention }: Prepared,
  k: number,
  draws: Unknowns[],
  estimates: Unknowns,
  residuals: Residuals,
): Output {
  const { covariates, factors, cellLevels } = design;
  const covariate = covariates[k];
  const x = design.x.filter((_, at) => at % covariates.length === k);
  const [least, most] = [x.reduce((a, b) => Math.min(a, b)), x.reduce((a, b) => Math.max(a, b))];
  const grid = Array.from(
    { length: CURVE_POINTS },
    (_, point) => least + ((most - least) * point) / (CURVE_POINTS - 1),
  );
  const inOwnUnits = (value: number): number => covariate.centre + covariate.spread * value;
  const inUnit = (radians: number): number => spanFromRadians(radians, convention);
  const [lead] = factors;
  const isSplit = lead !== undefined && observedLevels(lead).length <= MOST_CURVES;
  const reference = cellLevels[0][0];
  const shown = evenlySpaced([...x.keys()], MOST_DOTS);

  const curves = (isSplit ? observedLevels(lead) : [reference]).flatMap((level): Curve[] => {
    const { offsets, effects } = estimates;
    const centre = wrapPositive(offsets[reference]) + wrap(offsets[level] - offsets[reference]);
    const bands = grid.map((value) => {
      const expected = centre + 2 * Math.atan(effects[k] * value);
      const directions = Float64Array.from(draws, (draw) => {
        const direction = draw.offsets[level] + 2 * Math.atan(draw.effects[k] * value);
        return expected + wrap(direction - expected);
      });
      return summariseInPlace(directions);
    });
    const rows = shown.filter((row) => !isSplit || cellLevels[0][residuals.cells[row]] === level);
    return [
      {
        name: isSplit ? lead.levels[level] : "observed",
        x: rows.map((row) => inOwnUnits(x[row])),
        y: rows.map((row) =>
          inUnit(centre + 2 * Math.atan(effects[k] * x[row]) + residuals.angles[row]),
        ),
        dots: true,
      },
      {
        name: isSplit ? lead.levels[level] : "fitted",
        x: grid.map(inOwnUnits),
        y: bands.map((band) => inUnit(band.mean)),
        lower: bands.map((band) => inUnit(band.lower)),
        upper: bands.map((band) => inUnit(band.upper)),
      },
    ];
  });
  const isAdjusted = covariates.length > 1 || factors.length > Number(isSplit);
  const note = [
    "The mean direction with its 95 % band. The axis runs on past the ends of the cycle, so that nothing jumps at zero.",
    isAdjusted &&
      "Other covariates are held at their means and other groups at the reference, and the dots are adjusted to match.",
    shown.length < x.length && `The dots are ${MOST_DOTS} of the rows.`,
  ];
  return {
    type: "chart",
    title: `${name} against ${covariate.name}`,
    note: note.filter(Boolean).join(" "),
    xLabel: covariate.name,
    yLabel: `${name} (${unitName(convention)})`,
    curves,
  };
}

function roses(
  { design, name, convention }: Prepared,
  posterior: Posterior,
  { offsets, kappa }: Unknowns,
  residuals: Residuals,
): Output[] {
  const { covariates, factors, cellLevels } = design;
  const angles = design.cos.map((cos, row) => Math.atan2(design.sin[row], cos));
  const bins = binsFor(angles);
  const fitted = (direction: number): Rose["curves"] => {
    const density = Array.from({ length: DENSITY_POINTS }, (_, k) =>
      Math.exp(vonMisesLogDensity((TURN * k) / DENSITY_POINTS, direction, kappa)),
    );
    return [{ name: "von Mises", density }];
  };
  const roseOf = (label: string, own: Float64Array, parameter: string): Rose => {
    const { mean, lower, upper } = summariseAngles(posterior.parameter(parameter));
    const [direction, from, to] = [mean, lower, upper].map((at) => fromRadians(at, convention));
    return {
      name: label,
      counts: binCounts(own, bins),
      mean: { direction, lower: from, upper: to },
    };
  };
  const held = covariates.length > 0 || factors.length > 1;
  const note = `Petals count the observed angles. The wedge is the 95 % interval of the fitted mean direction${held ? ", with covariates at their means and any other groups at the reference" : ""}.`;
  const outputs = factors.map((factor, f): Output => {
    const levels = observedLevels(factor);
    const cut = levels.length > MOST_ROSES ? ` These are the first ${MOST_ROSES} groups.` : "";
    const each = levels.slice(0, MOST_ROSES).map((level) => {
      const isOwn = (_: number, row: number): boolean =>
        cellLevels[f][residuals.cells[row]] === factor.first + level;
      return roseOf(factor.levels[level], angles.filter(isOwn), meanName(factor, level));
    });
    return { type: "rose", title: `${name} by ${factor.name}`, note: note + cut, roses: each };
  });
  if (factors.length === 0) {
    const curves = held ? undefined : fitted(offsets[0]);
    const rose = { ...roseOf(name, angles, "intercept"), curves };
    outputs.push({ type: "rose", title: "All angles", note, roses: [rose] });
    if (!held) return outputs;
  }
  const counts = binCounts(residuals.angles, binsFor(residuals.angles));
  outputs.push({
    type: "rose",
    title: "What the model leaves unexplained",
    note: "Each angle less its fitted direction. The petals should follow the curve; a second cluster or a sharper peak means that the model is too simple.",
    roses: [{ name: "residuals", counts, curves: fitted(0) }],
  });
  return outputs;
}
