// AssemblyScript, compiled by `npm run build`. Pointers and strides are in bytes. A matrix is a
// pointer with a row stride and a column stride, so transposing or reversing one costs nothing.
export { product } from "./product";
export { solveLower, cholesky } from "./triangular";
export { dot, multiplyVector, exponential } from "./vector";
