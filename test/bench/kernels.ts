import { Matrix } from "ml-matrix";
import { cholesky, solveLower } from "../../core/linalg/cholesky.ts";
import { gram, identity, multiply } from "../../core/linalg/product.ts";
import { Rng } from "../../core/random/rng.ts";
import { report } from "../support/bench.ts";

/** GFLOP/s in the best of five rounds of a fifth of a second. Copying in and out is included. */
function speed(flops, work) {
  const rounds = Array.from({ length: 5 }, () => {
    const started = performance.now();
    let calls = 0;
    for (; performance.now() - started < 200; calls++) work();
    return (flops * calls) / (performance.now() - started) / 1e6;
  });
  return Math.max(...rounds);
}

const rng = new Rng(1);
for (const n of [32, 100, 500]) {
  const a = rng.normals(new Float64Array(n * n));
  const out = new Float64Array(n * n);
  const matrix = Matrix.from1DArray(n, n, a);
  const positive = gram(a, n, n, { out: identity(n), add: true });
  const factor = cholesky(positive, n);
  const product = speed(2 * n ** 3, () => multiply(a, a, n, n, n, { out }));
  const mlMatrix = speed(2 * n ** 3, () => matrix.mmul(matrix));
  report(`kernels, GFLOP/s at n = ${n}`, {
    product,
    mlMatrix,
    ratio: product / mlMatrix,
    rankUpdate: speed(n ** 3, () => gram(a, n, n, { out })),
    cholesky: speed(n ** 3 / 3, () => cholesky(positive, n, out)),
    solve: speed(n ** 3, () => (out.set(a), solveLower(factor, n, out, n))),
  });
}
