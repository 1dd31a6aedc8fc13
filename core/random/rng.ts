const LAYERS = 256;
/** Where the tail starts, and the area of each layer (Marsaglia and Tsang 2000). */
const TAIL = 3.654152885361009;
const LAYER_AREA = 0.004928673233974655;

const edges = new Float64Array(LAYERS + 1);
edges[0] = LAYER_AREA / Math.exp(-0.5 * TAIL * TAIL);
edges[1] = TAIL;
for (let i = 2; i < LAYERS; i++) {
  const below = edges[i - 1];
  edges[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / below + Math.exp(-0.5 * below * below)));
}
const heights = edges.map((x) => Math.exp(-0.5 * x * x));

/** MurmurHash3's finaliser: a bijection in which every input bit reaches every output bit. */
function scramble(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** The xoshiro128** generator (Blackman and Vigna 2021). */
export class Rng {
  /** The whole state: copy it to a checkpoint, and `set` it to resume. */
  readonly state = new Int32Array(4);

  /** Each path of integers after the seed names a stream of its own: `new Rng(seed, chain)`. */
  constructor(seed: number, ...stream: number[]) {
    for (let word = 0; word < 4; word++) {
      let hash = scramble(Math.imul(word + 1, 0x9e3779b9));
      for (const key of [seed, Math.floor(seed / 2 ** 32), ...stream]) {
        hash = scramble((hash + 0x9e3779b9) ^ scramble(key | 0));
      }
      this.state[word] = hash;
    }
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const s = this.state;
    const s1 = s[1];
    const s2 = s[2] ^ s[0];
    const s3 = s[3] ^ s1;
    const five = Math.imul(s1, 5);
    s[0] ^= s3;
    s[1] = s1 ^ s2;
    s[2] = s2 ^ (s1 << 9);
    s[3] = (s3 << 11) | (s3 >>> 21);
    return Math.imul((five << 7) | (five >>> 25), 9);
  }

  /** Uniform on the open interval (0, 1). */
  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) * 2 ** -52;
  }

  /** Uniform on 0, …, count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by the ziggurat. The layer and the position use separate bits. */
  normal(): number {
    for (;;) {
      const low = this.bits();
      const layer = low & (LAYERS - 1);
      const x = (this.bits() + (low >>> 12) * 2 ** -20) * 2 ** -31 * edges[layer];
      if (Math.abs(x) < edges[layer + 1]) return x;
      if (layer === 0) return Math.sign(x) * this.tail();
      const height = heights[layer] + this.uniform() * (heights[layer + 1] - heights[layer]);
      if (height < Math.exp(-0.5 * x * x)) return x;
    }
  }

  private tail(): number {
    for (;;) {
      const x = this.exponential() / TAIL;
      if (2 * this.exponential() > x * x) return TAIL + x;
    }
  }

  /** Fills `out` with standard normals. */
  normals(out: Float64Array): Float64Array {
    for (let i = 0; i < out.length; i++) out[i] = this.normal();
    return out;
  }

  /** Exponential with rate 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** Gamma with scale 1 (Marsaglia and Tsang 2000). */
  gamma(shape: number): number {
    if (!(shape > 0 && shape < Infinity)) return NaN;
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const x = this.normal();
      const root = 1 + c * x;
      if (root <= 0) continue;
      const v = root * root * root;
      if (Math.log(this.uniform()) < 0.5 * x * x + d * (1 - v + Math.log(v))) return d * v;
    }
  }

  /** Density ∝ x^(−shape − 1) exp(−scale / x). */
  inverseGamma(shape: number, scale: number): number {
    return scale / this.gamma(shape);
  }

  beta(a: number, b: number): number {
    const x = this.gamma(a);
    return x / (x + this.gamma(b));
  }

  /** An index drawn with probability ∝ exp(logWeights). */
  categorical(logWeights: ArrayLike<number>): number {
    let top = -Infinity;
    let total = 0;
    for (let i = 0; i < logWeights.length; i++) top = Math.max(top, logWeights[i]);
    for (let i = 0; i < logWeights.length; i++) total += Math.exp(logWeights[i] - top);
    let left = this.uniform() * total;
    for (let i = 0; i < logWeights.length - 1; i++) {
      left -= Math.exp(logWeights[i] - top);
      if (left < 0) return i;
    }
    return logWeights.length - 1;
  }
}
