// Symmetric banded matrices with a dense border: the precision of a state that steps through time
// (block tridiagonal, so banded) together with coefficients that do not.
import { NumericalError } from "../errors.ts";
import type { Rng } from "../random/rng.ts";

/**
 * The first `banded` rows reach `width` places left of the diagonal; the `border` rows after them
 * are full. Blocks of size p that touch only their neighbours need a width of 2p − 1. Fill it with
 * `add`, then `factor` it in place. It is a workspace, to `clear` and use again.
 */
export class BandedMatrix {
  readonly size: number;
  private readonly entries: Float64Array;
  /** Row i holds columns first[i] to i, and column j of it is entries[offset[i] + j]. */
  private readonly first: Int32Array;
  private readonly offset: Int32Array;

  constructor(banded: number, width: number, border = 0) {
    this.size = banded + border;
    this.first = Int32Array.from({ length: this.size }, (_, i) =>
      i < banded ? Math.max(0, i - width) : 0,
    );
    this.offset = new Int32Array(this.size);
    let used = 0;
    for (let i = 0; i < this.size; i++) {
      this.offset[i] = used - this.first[i];
      used += i - this.first[i] + 1;
    }
    this.entries = new Float64Array(used);
  }

  clear(): void {
    this.entries.fill(0);
  }

  /** Adds to one entry of the lower triangle, and so to its mirror image. */
  add(row: number, column: number, value: number): void {
    if (column > row || column < this.first[row]) {
      throw new RangeError(`Entry ${row}, ${column} is outside the band's lower triangle.`);
    }
    this.entries[this.offset[row] + column] += value;
  }

  /** Adds scale × a dense block at (row, column). Entries above the diagonal are passed over. */
  addBlock(
    row: number,
    column: number,
    block: Float64Array,
    rows: number,
    columns: number,
    scale = 1,
  ): void {
    for (let i = 0; i < rows; i++) {
      const end = Math.min(columns, row + i - column + 1);
      for (let j = 0; j < end; j++) this.add(row + i, column + j, scale * block[i * columns + j]);
    }
  }

  /** Replaces the matrix by its Cholesky factor. False if it is not positive definite. */
  tryFactor(): boolean {
    const { entries, first, offset } = this;
    for (let i = 0; i < this.size; i++) {
      const row = offset[i];
      for (let j = first[i]; j <= i; j++) {
        const other = offset[j];
        let sum = entries[row + j];
        for (let k = Math.max(first[i], first[j]); k < j; k++)
          sum -= entries[row + k] * entries[other + k];
        if (j < i) entries[row + j] = sum / entries[other + j];
        else if (sum > 0 && sum < Infinity) entries[row + i] = Math.sqrt(sum);
        else return false;
      }
    }
    return true;
  }

  factor(): void {
    if (!this.tryFactor()) throw new NumericalError("A banded precision is not positive definite.");
  }

  /** Of the matrix that was factored. */
  logDeterminant(): number {
    let sum = 0;
    for (let i = 0; i < this.size; i++) sum += Math.log(this.entries[this.offset[i] + i]);
    return 2 * sum;
  }

  /** b ← L⁻¹ b */
  solveLower(b: Float64Array): Float64Array {
    const { entries, first, offset } = this;
    for (let i = 0; i < this.size; i++) {
      let sum = b[i];
      for (let k = first[i]; k < i; k++) sum -= entries[offset[i] + k] * b[k];
      b[i] = sum / entries[offset[i] + i];
    }
    return b;
  }

  /** b ← L'⁻¹ b */
  solveUpper(b: Float64Array): Float64Array {
    const { entries, first, offset } = this;
    for (let i = this.size - 1; i >= 0; i--) {
      const x = (b[i] /= entries[offset[i] + i]);
      for (let k = first[i]; k < i; k++) b[k] -= entries[offset[i] + k] * x;
    }
    return b;
  }

  /** Overwrites `linear` (h) with a draw from N(P⁻¹h, P⁻¹), where P is the matrix that was factored. */
  draw(linear: Float64Array, rng: Rng): Float64Array {
    this.solveLower(linear);
    for (let i = 0; i < this.size; i++) linear[i] += rng.normal();
    return this.solveUpper(linear);
  }
}
