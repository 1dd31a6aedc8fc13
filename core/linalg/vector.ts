import { scratchHeap } from "./kernels/heap.ts";

export function dot(
  x: Float64Array,
  y: Float64Array,
  count = x.length,
  xStart = 0,
  yStart = 0,
): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += x[xStart + k] * y[yStart + k];
  return sum;
}

/** y += scale · x */
export function addScaled(
  y: Float64Array,
  scale: number,
  x: Float64Array,
  count = y.length,
  yStart = 0,
  xStart = 0,
): void {
  for (let k = 0; k < count; k++) y[yStart + k] += scale * x[xStart + k];
}

/** exp(scale · x) for every entry, on the SIMD kernels. Results under 10⁻¹⁰⁰ are zero. */
export function exponential(
  x: Float64Array,
  scale: number,
  out: Float64Array = new Float64Array(x.length),
): Float64Array {
  const heap = scratchHeap();
  const pointer = heap.put(x, x.length);
  heap.kernels.exponential(x.length, pointer, scale);
  return heap.take(pointer, x.length, out);
}

/** The parts, end to end. */
export function joined(parts: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}
