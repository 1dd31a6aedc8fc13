import type { Transform } from "./data.ts";
import { logistic, logit } from "../stats/special.ts";

export interface Transformation {
  forward(value: number): number;
  /** The derivative of `forward`, which carries a variance across (the delta method). */
  slope(value: number): number;
  backward(value: number): number;
  /** Completes "needs values that are …". */
  domain: string;
}

export const TRANSFORMS: Record<Transform, Transformation> = {
  none: { forward: (x) => x, slope: () => 1, backward: (x) => x, domain: "finite" },
  log: { forward: Math.log, slope: (x) => 1 / x, backward: Math.exp, domain: "above zero" },
  sqrt: {
    forward: Math.sqrt,
    slope: (x) => 0.5 / Math.sqrt(x),
    // Squaring a draw below zero would turn a low value into a high one.
    backward: (x) => Math.max(0, x) ** 2,
    domain: "zero or more",
  },
  logit: {
    forward: logit,
    slope: (x) => 1 / (x * (1 - x)),
    backward: logistic,
    domain: "strictly between 0 and 1 (divide percentages by 100)",
  },
};
