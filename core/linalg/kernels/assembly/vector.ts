export function dot(n: i32, x: i32, y: i32): f64 {
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  let k = 0;
  for (; k + 32 <= 8 * n; k += 32) {
    even = f64x2.relaxed_madd(v128.load(x + k), v128.load(y + k), even);
    odd = f64x2.relaxed_madd(v128.load(x + k, 16), v128.load(y + k, 16), odd);
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (; k < 8 * n; k += 8) sum += load<f64>(x + k) * load<f64>(y + k);
  return sum;
}

/** y = A x, with A row-major. */
export function multiplyVector(rows: i32, columns: i32, a: i32, x: i32, y: i32): void {
  for (let i = 0; i < rows; i++) store<f64>(y + 8 * i, dot(columns, a + 8 * columns * i, x));
}

// ln 2 in two parts, so that k · ln 2 is exact to rounding (Cody and Waite 1980).
const LN2_HIGH: f64 = 6.9314718036912381649e-1;
const LN2_LOW: f64 = 1.90821492927058770002e-10;
// Adding 1.5 · 2⁵² rounds to an integer and leaves it in the low bits; 1023 is the exponent's bias.
const SHIFT: f64 = 6755399441055744 + 1023;
/** Room for 1/k!. Loading a constant from memory is cheaper than building it in a register. */
const TAYLOR: i32 = 1536;

/** x ← exp(scale · x), two at a time: exp(k ln 2 + r) = 2ᵏ exp(r), with a Taylor sum for r. */
export function exponential(n: i32, x: i32, scale: f64): void {
  for (let k = 0, term = 1.0; k < 14; term /= ++k) store<f64>(TAYLOR + 8 * k, term);
  for (const end = x + 8 * n; x < end; x += 16) {
    const raw = f64x2.mul(v128.load(x), f64x2.splat(scale));
    const value = f64x2.pmin(f64x2.pmax(raw, f64x2.splat(-708)), f64x2.splat(709));
    const shifted = f64x2.relaxed_madd(value, f64x2.splat(Math.LOG2E), f64x2.splat(SHIFT));
    const k = f64x2.sub(shifted, f64x2.splat(SHIFT));
    let r = f64x2.relaxed_nmadd(k, f64x2.splat(LN2_HIGH), value);
    r = f64x2.relaxed_nmadd(k, f64x2.splat(LN2_LOW), r);
    // Even and odd terms as two chains, which the processor runs side by side.
    const square = f64x2.mul(r, r);
    let even = v128.load64_splat(TAYLOR, 96);
    let odd = v128.load64_splat(TAYLOR, 104);
    even = f64x2.relaxed_madd(even, square, v128.load64_splat(TAYLOR, 80));
    odd = f64x2.relaxed_madd(odd, square, v128.load64_splat(TAYLOR, 88));
    even = f64x2.relaxed_madd(even, square, v128.load64_splat(TAYLOR, 64));
    odd = f64x2.relaxed_madd(odd, square, v128.load64_splat(TAYLOR, 72));
    even = f64x2.relaxed_madd(even, square, v128.load64_splat(TAYLOR, 48));
    odd = f64x2.relaxed_madd(odd, square, v128.load64_splat(TAYLOR, 56));
    even = f64x2.relaxed_madd(even, square, v128.load64_splat(TAYLOR, 32));
    odd = f64x2.relaxed_madd(odd, square, v128.load64_splat(TAYLOR, 40));
    even = f64x2.relaxed_madd(even, square, v128.load64_splat(TAYLOR, 16));
    odd = f64x2.relaxed_madd(odd, square, v128.load64_splat(TAYLOR, 24));
    even = f64x2.relaxed_madd(even, square, v128.load64_splat(TAYLOR, 0));
    odd = f64x2.relaxed_madd(odd, square, v128.load64_splat(TAYLOR, 8));
    const sum = f64x2.relaxed_madd(odd, r, even);
    // Results under 10⁻¹⁰⁰ become zero: their products would be subnormal, which is very slow.
    const negligible = f64x2.lt(raw, f64x2.splat(-230));
    v128.store(x, v128.andnot(f64x2.mul(sum, i64x2.shl(shifted, 52)), negligible));
  }
}
