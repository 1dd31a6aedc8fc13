// Gibbs draws of the winding numbers k, one record at a time and by blocks.
import { TURN } from "../../../core/circular/angles.ts";
import type { Rng } from "../../../core/random/rng.ts";
import type { Field } from "../../../core/spatial/field.ts";

/** Turns that are less likely than the likeliest by this much, in logs, are left out. */
const NEGLIGIBLE = 30;

/** A whole number j, with probability ∝ exp(−pull · 2πj − precision · (2πj)² / 2). */
export function drawTurns(pull: number, precision: number, rng: Rng): number {
  const centre = -pull / (precision * TURN);
  const steepness = (precision * TURN * TURN) / 2;
  const nearest = Math.round(centre);
  if (steepness * (1 - 2 * Math.abs(centre - nearest)) > NEGLIGIBLE) return nearest;
  const reach = Math.ceil(Math.sqrt(NEGLIGIBLE / steepness));
  const logWeights: number[] = [];
  for (let j = nearest - reach; j <= nearest + reach; j++)
    logWeights.push(-steepness * (j - centre) ** 2);
  return nearest - reach + rng.categorical(logWeights);
}

/** `field` is at σ² = 1, and `white` is W (y − m), which is kept true. */
export interface Conditional {
  field: Field;
  variance: number;
  white: Float64Array;
  windings: Int32Array;
}

export function drawEachWinding({ field, variance, white, windings }: Conditional, rng: Rng): void {
  for (let i = 0; i < windings.length; i++) {
    const turns = drawTurns(
      field.pullAt(i, white) / variance,
      field.precisionAt(i) / variance,
      rng,
    );
    if (turns === 0) continue;
    windings[i] += turns;
    field.shift(i, TURN * turns, white);
  }
}

/** With s the block's indicator, the pull is s'Q (y − m) and the precision s'Qs. `zeros` stays so. */
export function drawBlockWinding(
  { field, variance, white, windings }: Conditional,
  block: Int32Array,
  zeros: Float64Array,
  rng: Rng,
): void {
  const { starts, rows } = field.layout.byColumn;
  for (const i of block) field.shift(i, 1, zeros);
  let pull = 0;
  let precision = 0;
  for (const i of block) {
    for (let at = starts[i], end = starts[i + 1]; at < end; at++) {
      const row = rows[at];
      pull += zeros[row] * white[row];
      precision += zeros[row] * zeros[row];
      zeros[row] = 0;
    }
  }
  const turns = drawTurns(pull / variance, precision / variance, rng);
  if (turns === 0) return;
  for (const i of block) {
    windings[i] += turns;
    field.shift(i, TURN * turns, white);
  }
}
