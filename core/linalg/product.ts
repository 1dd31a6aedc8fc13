// Matrices are flat, row-major Float64Arrays. Arrays may be longer than the shape that is named.
import { Heap, PACKING_SPACE, scratchHeap } from "./kernels/heap.ts";

export interface ProductOptions {
  /** A is stored depth × rows. */
  transposeA?: boolean;
  /** B is stored columns × depth. */
  transposeB?: boolean;
  scale?: number;
  out?: Float64Array;
  /** Add to `out` instead of overwriting it. */
  add?: boolean;
}

/** scale · A B, where A is rows × depth and B is depth × columns. */
export function multiply(
  a: Float64Array,
  b: Float64Array,
  rows: number,
  depth: number,
  columns: number,
  options: ProductOptions = {},
): Float64Array {
  const heap = scratchHeap();
  return multiplyIn(heap, heap.put(a, rows * depth), b, rows, depth, columns, options);
}

function multiplyIn(
  heap: Heap,
  a: number,
  b: Float64Array,
  rows: number,
  depth: number,
  columns: number,
  options: ProductOptions,
): Float64Array {
  const { transposeA, transposeB, scale = 1, add } = options;
  const size = rows * columns;
  const out = options.out ?? new Float64Array(size);
  const right = heap.put(b, depth * columns);
  const c = add ? heap.put(out, size) : heap.zeros(size);
  if (columns === 1 && !transposeA && !add && scale === 1) {
    heap.kernels.multiplyVector(rows, depth, a, right, c);
  } else {
    const aRow = transposeA ? 8 : 8 * depth;
    const aColumn = transposeA ? 8 * rows : 8;
    const bRow = transposeB ? 8 : 8 * columns;
    const bColumn = transposeB ? 8 * depth : 8;
    const work = heap.allocate(PACKING_SPACE);
    heap.kernels.product(
      rows,
      columns,
      depth,
      scale,
      a,
      aRow,
      aColumn,
      right,
      bRow,
      bColumn,
      c,
      8 * columns,
      0,
      work,
    );
  }
  return heap.take(c, size, out);
}

/** Multiplies one matrix by many others. With `transposeA` it is the matrix's transpose. */
export type Multiplier = (
  b: Float64Array,
  columns: number,
  options?: ProductOptions,
) => Float64Array;

/** Copies a large rows × columns matrix into the kernels' memory once, for use in every sweep. */
export function multiplier(a: Float64Array, rows: number, columns: number): Multiplier {
  const heap = new Heap();
  const pointer = heap.put(a, rows * columns);
  heap.keep();
  return (b, width, options = {}) => {
    heap.reset();
    return options.transposeA
      ? multiplyIn(heap, pointer, b, columns, rows, width, options)
      : multiplyIn(heap, pointer, b, rows, columns, width, options);
  };
}

/**
 * The rank-k update scale · A A', where A is size × depth; with `transposeA`, scale · A'A, where A
 * is stored depth × size. Computes one triangle and mirrors it.
 */
export function gram(
  a: Float64Array,
  size: number,
  depth: number,
  options: Omit<ProductOptions, "transposeB"> = {},
): Float64Array {
  const { transposeA, scale = 1, add, out = new Float64Array(size * size) } = options;
  const heap = scratchHeap();
  const source = heap.put(a, size * depth);
  const c = add ? heap.put(out, size * size) : heap.zeros(size * size);
  const row = transposeA ? 8 : 8 * depth;
  const column = transposeA ? 8 * size : 8;
  const work = heap.allocate(PACKING_SPACE);
  heap.kernels.product(
    size,
    size,
    depth,
    scale,
    source,
    row,
    column,
    source,
    column,
    row,
    c,
    8 * size,
    1,
    work,
  );
  heap.take(c, size * size, out);
  for (let i = 1; i < size; i++) {
    for (let j = 0; j < i; j++) out[j * size + i] = out[i * size + j];
  }
  return out;
}

export function transpose(
  a: Float64Array,
  rows: number,
  columns: number,
  out: Float64Array = new Float64Array(rows * columns),
): Float64Array {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) out[j * rows + i] = a[i * columns + j];
  }
  return out;
}

export function identity(size: number, scale = 1): Float64Array {
  const out = new Float64Array(size * size);
  for (let i = 0; i < size; i++) out[i * size + i] = scale;
  return out;
}
