import { logSumExp } from "./special.ts";

/** Gauss-Legendre nodes and weights on (−1, 1), by Newton's method on the Legendre polynomial. */
export function gaussLegendre(count: number): { nodes: Float64Array; weights: Float64Array } {
  const nodes = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let round = 0; round < 6; round++) {
      let value = 1;
      let before = 0;
      for (let n = 1; n <= count; n++)
        [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    nodes[k] = x;
    weights[k] = 2 / ((1 - x * x) * slope * slope);
  }
  return { nodes, weights };
}

const RULE = gaussLegendre(24);
const SCAN = 24;
/** Less than e⁻³⁰ of the peak adds nothing. */
const NEGLIGIBLE = 30;

/**
 * log ∫ exp(logIntegrand) over (lower, upper), and where the integrand is highest. The range is
 * narrowed until what matters fills most of it, so a sharp peak costs little more than a broad one.
 */
export function logIntegral(
  logIntegrand: (x: number) => number,
  lower: number,
  upper: number,
): { value: number; peak: number } {
  for (;;) {
    const step = (upper - lower) / SCAN;
    const heights = Array.from({ length: SCAN }, (_, k) => logIntegrand(lower + (k + 0.5) * step));
    const level = Math.max(...heights) - NEGLIGIBLE;
    const first = Math.max(0, heights.findIndex((height) => height >= level) - 0.5);
    const last = Math.min(SCAN, heights.findLastIndex((height) => height >= level) + 1.5);
    [lower, upper] = [lower + first * step, lower + last * step];
    if (!(last - first < SCAN / 2 && last > first)) break;
  }
  const PANELS = 4;
  const half = (upper - lower) / PANELS / 2;
  const size = RULE.nodes.length;
  const nodes = Array.from(
    { length: PANELS * size },
    (_, k) => lower + half * (2 * Math.floor(k / size) + 1 + RULE.nodes[k % size]),
  );
  const heights = nodes.map(logIntegrand);
  return {
    value: logSumExp(heights.map((height, k) => height + Math.log(half * RULE.weights[k % size]))),
    peak: nodes[heights.indexOf(Math.max(...heights))],
  };
}
