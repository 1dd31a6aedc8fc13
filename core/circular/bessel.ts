// Modified Bessel functions, scaled by e^(−x): I₀ itself overflows near 713.

/** e^(−x) I_order(x), for x ≥ 0: the power series below 25, and the asymptotic one above. */
export function scaledBesselI(order: 0 | 1, x: number): number {
  if (x < 25) {
    let term = order === 0 ? 1 : x / 2;
    let sum = term;
    for (let k = 1; term > 1e-17 * sum; k++) sum += term *= (x * x) / (4 * k * (k + order));
    return sum * Math.exp(-x);
  }
  let sum = 1;
  for (let k = 1, term = 1; k <= 16; k++)
    sum += term *= ((2 * k - 1) ** 2 - 4 * order) / (8 * k * x);
  return sum / Math.sqrt(2 * Math.PI * x);
}

export function logBesselI0(x: number): number {
  return x + Math.log(scaledBesselI(0, x));
}

/** A(κ) = I₁(κ) / I₀(κ), the mean resultant length of a von Mises distribution. */
export function resultantLengthAt(kappa: number): number {
  return scaledBesselI(1, kappa) / scaledBesselI(0, kappa);
}

/** A′(κ), the variance of the cosine. */
export function resultantSlopeAt(kappa: number): number {
  if (kappa < 1e-8) return 0.5;
  if (kappa > 1e4) return 1 / (2 * kappa ** 2) + 1 / (4 * kappa ** 3);
  const length = resultantLengthAt(kappa);
  return 1 - length / kappa - length * length;
}

/** A⁻¹, and so the maximum-likelihood κ. It is infinite when all the angles agree. */
export function concentrationAt(length: number): number {
  if (length <= 0) return 0;
  if (length >= 1 - 1e-14) return Infinity;
  if (length > 1 - 1e-7) return 1 / (2 * (1 - length)) + 0.25;
  let kappa = (length * (2 - length * length)) / (1 - length * length);
  for (let round = 0; round < 8; round++)
    kappa -= (resultantLengthAt(kappa) - length) / resultantSlopeAt(kappa);
  return kappa;
}

/** How many of `fourierCoefficients` matter at this concentration. */
export function fourierTerms(kappa: number): number {
  return Math.ceil(20 + 9 * Math.sqrt(kappa));
}

/** A_p = I_p(κ) / I₀(κ) for p = 1, 2, …, from the ratios I_p / I_(p−1), which are stable downward. */
export function fourierCoefficients(kappa: number, terms = fourierTerms(kappa)): Float64Array {
  const out = new Float64Array(terms);
  for (let p = terms, ratio = 0; p > 0; p--) out[p - 1] = ratio = kappa / (2 * p + kappa * ratio);
  for (let p = 1; p < terms; p++) out[p] *= out[p - 1];
  return out;
}
