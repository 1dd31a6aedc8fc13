/** Twelve accumulators hide the latency of a multiply-add, and still leave registers for operands. */
export const ROWS: i32 = 6;
/** The ROWS × 4 result of `multiplyTile`, row-major. The caller's operands start above it. */
export const TILE: i32 = 1024;

/**
 * TILE = (up to ROWS rows of A) × (a packed depth × 4 panel). Rows past `rows` repeat the last one,
 * and callers ignore them.
 */
export function multiplyTile(
  a: i32,
  aRow: i32,
  aColumn: i32,
  rows: i32,
  panel: i32,
  depth: i32,
): void {
  const offset1 = min(1, rows - 1) * aRow;
  const offset2 = min(2, rows - 1) * aRow;
  const offset3 = min(3, rows - 1) * aRow;
  const offset4 = min(4, rows - 1) * aRow;
  const offset5 = min(5, rows - 1) * aRow;
  let left0 = f64x2.splat(0);
  let right0 = f64x2.splat(0);
  let left1 = f64x2.splat(0);
  let right1 = f64x2.splat(0);
  let left2 = f64x2.splat(0);
  let right2 = f64x2.splat(0);
  let left3 = f64x2.splat(0);
  let right3 = f64x2.splat(0);
  let left4 = f64x2.splat(0);
  let right4 = f64x2.splat(0);
  let left5 = f64x2.splat(0);
  let right5 = f64x2.splat(0);
  for (const end = panel + 32 * depth; panel != end; panel += 32) {
    const left = v128.load(panel);
    const right = v128.load(panel, 16);
    let x = v128.load64_splat(a);
    left0 = f64x2.relaxed_madd(x, left, left0);
    right0 = f64x2.relaxed_madd(x, right, right0);
    x = v128.load64_splat(a + offset1);
    left1 = f64x2.relaxed_madd(x, left, left1);
    right1 = f64x2.relaxed_madd(x, right, right1);
    x = v128.load64_splat(a + offset2);
    left2 = f64x2.relaxed_madd(x, left, left2);
    right2 = f64x2.relaxed_madd(x, right, right2);
    x = v128.load64_splat(a + offset3);
    left3 = f64x2.relaxed_madd(x, left, left3);
    right3 = f64x2.relaxed_madd(x, right, right3);
    x = v128.load64_splat(a + offset4);
    left4 = f64x2.relaxed_madd(x, left, left4);
    right4 = f64x2.relaxed_madd(x, right, right4);
    x = v128.load64_splat(a + offset5);
    left5 = f64x2.relaxed_madd(x, left, left5);
    right5 = f64x2.relaxed_madd(x, right, right5);
    a += aColumn;
  }
  v128.store(TILE, left0, 0);
  v128.store(TILE, right0, 16);
  v128.store(TILE, left1, 32);
  v128.store(TILE, right1, 48);
  v128.store(TILE, left2, 64);
  v128.store(TILE, right2, 80);
  v128.store(TILE, left3, 96);
  v128.store(TILE, right3, 112);
  v128.store(TILE, left4, 128);
  v128.store(TILE, right4, 144);
  v128.store(TILE, left5, 160);
  v128.store(TILE, right5, 176);
}

/** Copies up to four columns of B into a depth × 4 panel, padded with zeros. */
export function pack(b: i32, bRow: i32, bColumn: i32, columns: i32, depth: i32, panel: i32): void {
  for (let k = 0; k < depth; k++) {
    store<f64>(panel, load<f64>(b));
    store<f64>(panel, columns > 1 ? load<f64>(b + bColumn) : 0, 8);
    store<f64>(panel, columns > 2 ? load<f64>(b + 2 * bColumn) : 0, 16);
    store<f64>(panel, columns > 3 ? load<f64>(b + 3 * bColumn) : 0, 24);
    b += bRow;
    panel += 32;
  }
}
