import { binary } from "./binary.ts";

/** The exports of `assembly/index.ts`. */
interface Kernels {
  memory: WebAssembly.Memory;
  product(
    m: number,
    n: number,
    depth: number,
    scale: number,
    a: number,
    aRow: number,
    aColumn: number,
    b: number,
    bRow: number,
    bColumn: number,
    c: number,
    cRow: number,
    lower: number,
    work: number,
  ): void;
  solveLower(
    n: number,
    width: number,
    l: number,
    lRow: number,
    lColumn: number,
    b: number,
    bRow: number,
    bColumn: number,
    work: number,
  ): void;
  cholesky(n: number, a: number, work: number): number;
  multiplyVector(rows: number, columns: number, a: number, x: number, y: number): void;
  exponential(n: number, x: number, scale: number): void;
}

const PAGE_BYTES = 65536;
/** Below this lies the kernels' own tile. */
const FIRST_BYTE = 2048;
/** The kernels' pointers are signed 32-bit integers. */
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;
/** Doubles that `product` needs to pack a block of its right operand. */
export const PACKING_SPACE = 256 * 128;

let compiled: WebAssembly.Module | undefined;

/** One instance of the kernels, with a stack allocator over its memory. */
export class Heap {
  readonly kernels: Kernels;
  private doubles: Float64Array;
  private floor = FIRST_BYTE;
  private top = FIRST_BYTE;

  constructor() {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(binary), (c) => c.charCodeAt(0)));
    this.kernels = new WebAssembly.Instance(compiled).exports as unknown as Kernels;
    this.doubles = new Float64Array(this.kernels.memory.buffer);
  }

  /** Frees everything that has not been kept. */
  reset(): void {
    this.top = this.floor;
  }

  /** Keeps what is allocated now across resets. */
  keep(): void {
    this.floor = this.top;
  }

  allocate(count: number): number {
    const pointer = this.top;
    this.top += 64 * Math.ceil(count / 8);
    if (this.top > MOST_BYTES) throw new RangeError("A matrix operation needs more than 2 GB.");
    const lacking = this.top - this.doubles.byteLength;
    if (lacking > 0) {
      this.kernels.memory.grow(Math.ceil(lacking / PAGE_BYTES));
      this.doubles = new Float64Array(this.kernels.memory.buffer);
    }
    return pointer;
  }

  zeros(count: number): number {
    const pointer = this.allocate(count);
    this.doubles.fill(0, pointer / 8, pointer / 8 + count);
    return pointer;
  }

  put(values: Float64Array, count: number): number {
    if (values.length < count) {
      throw new RangeError(`A matrix has ${values.length} entries where ${count} are needed.`);
    }
    const pointer = this.allocate(count);
    this.doubles.set(values.length === count ? values : values.subarray(0, count), pointer / 8);
    return pointer;
  }

  take<Out extends Float64Array>(pointer: number, count: number, out: Out): Out {
    out.set(this.doubles.subarray(pointer / 8, pointer / 8 + count));
    return out;
  }
}

let shared: Heap | undefined;

/** The process's scratch heap, emptied. */
export function scratchHeap(): Heap {
  shared ??= new Heap();
  shared.reset();
  return shared;
}
