import { ROWS, TILE, multiplyTile, pack } from "./tile";
import { product } from "./product";

/** B ← L⁻¹ B, with B n × width: forward substitution on four columns at a time. */
export function solveLower(
  n: i32,
  width: i32,
  l: i32,
  lRow: i32,
  lColumn: i32,
  b: i32,
  bRow: i32,
  bColumn: i32,
  work: i32,
): void {
  const inverses = work + 32 * n;
  for (let i = 0; i < n; i++) {
    store<f64>(inverses + 8 * i, 1 / load<f64>(l + i * (lRow + lColumn)));
  }
  for (let j = 0; j < width; j += 4) {
    const columns = min(4, width - j);
    pack(b + j * bColumn, bRow, bColumn, columns, n, work);
    for (let top = 0; top < n; top += ROWS) {
      const rows = min(ROWS, n - top);
      multiplyTile(l + top * lRow, lRow, lColumn, rows, work, top);
      for (let i = top; i < top + rows; i++) {
        const x = work + 32 * i;
        let left = f64x2.sub(v128.load(x), v128.load(TILE + 32 * (i - top)));
        let right = f64x2.sub(v128.load(x, 16), v128.load(TILE + 32 * (i - top), 16));
        for (let k = top; k < i; k++) {
          const entry = v128.load64_splat(l + i * lRow + k * lColumn);
          left = f64x2.relaxed_nmadd(entry, v128.load(work + 32 * k), left);
          right = f64x2.relaxed_nmadd(entry, v128.load(work + 32 * k, 16), right);
        }
        const inverse = v128.load64_splat(inverses + 8 * i);
        left = f64x2.mul(left, inverse);
        right = f64x2.mul(right, inverse);
        v128.store(x, left);
        v128.store(x, right, 16);
        const target = b + i * bRow + j * bColumn;
        store<f64>(target, f64x2.extract_lane(left, 0));
        if (columns > 1) store<f64>(target + bColumn, f64x2.extract_lane(left, 1));
        if (columns > 2) store<f64>(target + 2 * bColumn, f64x2.extract_lane(right, 0));
        if (columns > 3) store<f64>(target + 3 * bColumn, f64x2.extract_lane(right, 1));
      }
    }
  }
}

const PANEL: i32 = 16;

/** Left-looking blocked Cholesky, in place. Returns 0, or the 1-based row of a bad pivot. */
export function cholesky(n: i32, a: i32, work: i32): i32 {
  const row = 8 * n;
  for (let j = 0; j < n; j += PANEL) {
    const width = min(PANEL, n - j);
    const done = a + j * row;
    const corner = done + 8 * j;
    product(n - j, width, j, -1, done, row, 8, done, 8, row, corner, row, true, work);
    const failed = factorCorner(width, corner, row);
    if (failed) return j + failed;
    solveLower(width, n - j - width, corner, row, 8, corner + width * row, 8, row, work);
  }
  for (let i = 0; i < n - 1; i++) memory.fill(a + i * row + 8 * (i + 1), 0, 8 * (n - i - 1));
  return 0;
}

function factorCorner(n: i32, a: i32, row: i32): i32 {
  for (let j = 0; j < n; j++) {
    const pivotRow = a + j * row;
    let inverse: f64 = 0;
    for (let i = j; i < n; i++) {
      const thisRow = a + i * row;
      let sum = load<f64>(thisRow + 8 * j);
      for (let k = 0; k < 8 * j; k += 8) sum -= load<f64>(thisRow + k) * load<f64>(pivotRow + k);
      if (i == j) {
        if (!(sum > 0 && sum < Infinity)) return j + 1;
        inverse = 1 / sqrt(sum);
      }
      store<f64>(thisRow + 8 * j, sum * inverse);
    }
  }
  return 0;
}
