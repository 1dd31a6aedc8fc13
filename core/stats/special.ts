export const LOG_TWO_PI = Math.log(2 * Math.PI);

export function normalDensity(x: number): number {
  return Math.exp(-0.5 * (x * x + LOG_TWO_PI));
}

/** (1 − Φ(x)) / φ(x) for x ≥ 2.5, by Laplace's continued fraction. */
export function millsRatio(x: number): number {
  let fraction = x;
  for (let k = Math.ceil(12 + 450 / (x * x)); k > 0; k--) fraction = x + k / fraction;
  return 1 / fraction;
}

/** Φ(x), accurate relative to its size in the left tail. */
export function normalCdf(x: number): number {
  if (x <= -2.5) return normalDensity(x) * millsRatio(-x);
  if (x >= 2.5) return 1 - normalDensity(x) * millsRatio(x);
  // Φ(x) = ½ + φ(x) (x + x³/3 + x⁵/(3·5) + …), Marsaglia (2004).
  let sum = x;
  for (let term = x, k = 3; Math.abs(term) > 1e-17; k += 2) {
    term *= (x * x) / k;
    sum += term;
  }
  return 0.5 + normalDensity(x) * sum;
}

/** Φ⁻¹(p): Abramowitz and Stegun's 26.2.23, polished by Halley's method. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p <= 0) return -Infinity;
  const t = Math.sqrt(-2 * Math.log(p));
  let x =
    (2.515517 + t * (0.802853 + t * 0.010328)) /
      (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) -
    t;
  for (let round = 0; round < 2; round++) {
    const step = (normalCdf(x) - p) / normalDensity(x);
    x -= step / (1 + 0.5 * x * step);
  }
  return x;
}

/** log Γ(x) for x > 0: Stirling's series, after stepping x up past 15. */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < 15; x++) product *= x;
  const y = 1 / (x * x);
  const series = (1 / 12 - y * (1 / 360 - y * (1 / 1260 - y * (1 / 1680 - y / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * LOG_TWO_PI + series - Math.log(product);
}

export function logSumExp(values: ArrayLike<number>): number {
  let top = -Infinity;
  for (let i = 0; i < values.length; i++) top = Math.max(top, values[i]);
  if (!Number.isFinite(top)) return top;
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.exp(values[i] - top);
  return top + Math.log(sum);
}

export function logit(p: number): number {
  return Math.log(p / (1 - p));
}

export function logistic(x: number): number {
  return 1 / (1 + Math.exp(-x));
}
