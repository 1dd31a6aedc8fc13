import { ROWS, TILE, multiplyTile, pack } from "./tile";

// A packed DEPTH × WIDTH block of B is 256 KiB, which stays in the second-level cache.
const DEPTH: i32 = 256;
const WIDTH: i32 = 128;

/** C += scale · A B, with C m × n. With `lower`, tiles wholly above the diagonal are skipped. */
export function product(
  m: i32,
  n: i32,
  depth: i32,
  scale: f64,
  a: i32,
  aRow: i32,
  aColumn: i32,
  b: i32,
  bRow: i32,
  bColumn: i32,
  c: i32,
  cRow: i32,
  lower: bool,
  work: i32,
): void {
  for (let k = 0; k < depth; k += DEPTH) {
    const deep = min(DEPTH, depth - k);
    for (let first = 0; first < n; first += WIDTH) {
      const last = min(n, first + WIDTH);
      for (let j = first; j < last; j += 4) {
        pack(
          b + k * bRow + j * bColumn,
          bRow,
          bColumn,
          last - j,
          deep,
          work + 8 * deep * (j - first),
        );
      }
      for (let i = lower ? first : 0; i < m; i += ROWS) {
        const rows = min(ROWS, m - i);
        const end = lower ? min(last, i + ROWS) : last;
        for (let j = first; j < end; j += 4) {
          multiplyTile(
            a + i * aRow + k * aColumn,
            aRow,
            aColumn,
            rows,
            work + 8 * deep * (j - first),
            deep,
          );
          addTile(c + i * cRow + 8 * j, cRow, rows, n - j, scale);
        }
      }
    }
  }
}

function addTile(c: i32, cRow: i32, rows: i32, columns: i32, scale: f64): void {
  const factor = f64x2.splat(scale);
  for (let tile = TILE; tile < TILE + 32 * rows; tile += 32) {
    if (columns >= 4) {
      v128.store(c, f64x2.relaxed_madd(factor, v128.load(tile), v128.load(c)));
      v128.store(c, f64x2.relaxed_madd(factor, v128.load(tile, 16), v128.load(c, 16)), 16);
    } else {
      for (let j = 0; j < 8 * columns; j += 8) {
        store<f64>(c + j, load<f64>(c + j) + scale * load<f64>(tile + j));
      }
    }
    c += cRow;
  }
}
