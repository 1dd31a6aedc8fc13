import type { Targets } from "../../../core/plugin/data.ts";
import type { Predictor, Surface } from "../../../core/plugin/model.ts";
import { addScaled } from "../../../core/linalg/vector.ts";
import { effectFillers } from "./effects.ts";
import type { Prepared } from "./prepare.ts";
import { layOut, planSteps } from "./timeline.ts";

export function surfaces({ space }: Prepared): Surface[] {
  if (!space) return [];
  return [
    { name: "trend", label: "Trend (intercept and covariates)" },
    { name: "effect", label: "Spatial random effect" },
  ];
}

export function predictor(model: Prepared, targets: Targets): Predictor {
  const { count } = targets;
  const plan = planSteps(model, targets);
  const fillers = effectFillers(model, targets, plan);
  const covariates = targets.columns.covariates.map(({ values }, j) => {
    const { centre, spread } = model.scales[j + 1];
    return values.map((value) => (value - centre) / spread);
  });
  return (draw, { shared, local }, { value, observation, surfaces: [trend, effect] }) => {
    const steps = layOut(model, draw, plan.ahead, shared);
    for (const fill of fillers) fill(steps, local, effect);
    for (const [k, t] of plan.wanted.entries()) {
      const { coefficients, noiseVariance } = steps[t];
      const start = k * count;
      const end = start + count;
      value.fill(coefficients[0], start, end);
      for (const [j, covariate] of covariates.entries()) {
        addScaled(value, coefficients[j + 1], covariate, count, start, start);
      }
      if (model.space) {
        trend.set(value.subarray(start, end), start);
        addScaled(value, 1, effect, count, start, start);
      }
      const noise = Math.sqrt(noiseVariance);
      for (let at = start; at < end; at++) observation[at] = value[at] + noise * local.normal();
    }
  };
}
