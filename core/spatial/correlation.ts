import { exponential } from "../linalg/vector.ts";
import { logGamma } from "../stats/special.ts";

export const CORRELATION_FAMILIES = {
  exponential: "Exponential (rough)",
  matern: "Matérn (adjustable smoothness)",
  gaussian: "Gaussian (very smooth)",
  spherical: "Spherical (zero beyond the range)",
} as const;

export interface Correlation {
  family: keyof typeof CORRELATION_FAMILIES;
  /** ν, for the Matérn family. */
  smoothness?: number;
}

/**
 * The correlation at each distance d, with x = decay · d: e^(−x); e^(−x²); 1 − 1.5x + 0.5x³ up to
 * x = 1; or 2^(1−ν) x^ν K_ν(x) / Γ(ν). `out` may be `distances` itself.
 */
export function correlate(
  { family, smoothness = 1.5 }: Correlation,
  distances: Float64Array,
  decay: number,
  out: Float64Array = new Float64Array(distances.length),
): Float64Array {
  const count = distances.length;
  if (family === "exponential" || (family === "matern" && smoothness === 0.5)) {
    return exponential(distances, -decay, out);
  }
  if (family === "gaussian") {
    for (let i = 0; i < count; i++) out[i] = distances[i] * distances[i];
    return exponential(out.subarray(0, count), -decay * decay, out);
  }
  if (family === "spherical") {
    for (let i = 0; i < count; i++) {
      const x = decay * distances[i];
      out[i] = x >= 1 ? 0 : 1 - x * (1.5 - 0.5 * x * x);
    }
  } else if (smoothness === 1.5 || smoothness === 2.5) {
    const falling = exponential(distances, -decay);
    const curve = smoothness === 2.5 ? 1 / 3 : 0;
    for (let i = 0; i < count; i++) {
      const x = decay * distances[i];
      out[i] = (1 + x * (1 + curve * x)) * falling[i];
    }
  } else {
    const table = maternTable(smoothness);
    for (let i = 0; i < count; i++) out[i] = interpolate(table, decay * distances[i]);
  }
  return out;
}

/** decay × effective range: the x at which the correlation falls to 0.05 (spherical: to zero). */
export function effectiveRangeFactor(correlation: Correlation): number {
  if (correlation.family === "spherical") return 1;
  let low = 0;
  let high = 100;
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (correlate(correlation, Float64Array.of(middle), 1)[0] > 0.05) low = middle;
    else high = middle;
  }
  return low;
}

/** K_ν(x) = ∫₀^∞ exp(−x cosh t) cosh(νt) dt, where the trapezoid rule converges geometrically. */
export function besselK(order: number, x: number): number {
  const step = Math.min(0.15, 0.5 / Math.sqrt(x));
  let sum = 0.5;
  for (let t = step, term = 1; term > 1e-18 * sum; t += step) {
    term = Math.exp(-x * (Math.cosh(t) - 1)) * Math.cosh(order * t);
    sum += term;
  }
  return step * sum * Math.exp(-x);
}

// Cubic Hermite interpolation in log x, at this spacing, is within about 10⁻¹¹.
const LOG_FIRST = -25;
const LOG_STEP = 1 / 128;
const NODES = 30 * 128;
const tables = new Map<number, Float64Array>();

/** Pairs of value and slope × spacing. The slope in log x of x^ν K_ν is −x^(ν+1) K_(ν−1). */
function maternTable(smoothness: number): Float64Array {
  let table = tables.get(smoothness);
  if (table) return table;
  table = new Float64Array(2 * NODES);
  const constant = Math.exp((1 - smoothness) * Math.LN2 - logGamma(smoothness));
  for (let node = 0; node < NODES; node++) {
    const x = Math.exp(LOG_FIRST + node * LOG_STEP);
    const power = constant * x ** smoothness;
    table[2 * node] = power * besselK(smoothness, x);
    table[2 * node + 1] = -LOG_STEP * power * x * besselK(smoothness - 1, x);
  }
  tables.set(smoothness, table);
  return table;
}

function interpolate(table: Float64Array, x: number): number {
  const position = (Math.log(x) - LOG_FIRST) / LOG_STEP;
  if (position < 0) return 1;
  if (position >= NODES - 1) return 0;
  const at = 2 * Math.floor(position);
  const t = position - at / 2;
  const rise = table[at + 2] - table[at];
  const bend = (1 - t) * (table[at + 1] - rise) + t * (rise - table[at + 3]);
  return table[at] + t * (rise + (1 - t) * bend);
}
