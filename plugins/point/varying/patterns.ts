// Dates with the same gaps share one precision Q: the inverse of V among the stations observed,
// with zeros for the rest. A few gaps cost a small correction to W = V⁻¹; many, a factor of their own.
import { invert, logDeterminant, solveLower, tryCholesky } from "../../../core/linalg/cholesky.ts";
import { multiply } from "../../../core/linalg/product.ts";

export interface Pattern {
  observed: number[];
  missing: number[];
  /** Its run among the design's dates. */
  first: number;
  count: number;
}

/** Up to this share of the stations missing, correcting W is the cheaper way. */
const FEW_GAPS = 1 / 3;

export function hasFewGaps({ observed, missing }: Pattern): boolean {
  return missing.length <= FEW_GAPS * (observed.length + missing.length);
}

/** The times that have an observation, grouped by pattern, those with the fewest gaps first. */
export function groupByGaps(
  times: number[],
  stations: number[],
  seen: (time: number, station: number) => boolean,
): { dates: number[]; patterns: Pattern[] } {
  const all = [...stations.keys()];
  const gapsAt = (t: number): number[] => all.filter((i) => !seen(t, stations[i]));
  const groups = [...Map.groupBy(times, (t) => gapsAt(t).join()).values()]
    .map((group) => ({ group, missing: gapsAt(group[0]) }))
    .filter(({ missing }) => missing.length < stations.length)
    .sort((a, b) => a.missing.length - b.missing.length);
  const dates: number[] = [];
  const patterns = groups.map(({ group, missing }) => {
    const observed = all.filter((i) => seen(group[0], stations[i]));
    const first = dates.length;
    for (const t of group) dates.push(t);
    return { observed, missing, first, count: group.length };
  });
  return { dates, patterns };
}

/** The factor of the rows and columns `kept` of an n × n matrix, written to `out`. */
export function factorAmong(
  matrix: Float64Array,
  n: number,
  kept: number[],
  out: Float64Array,
): Float64Array | null {
  const size = kept.length;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) out[i * size + j] = matrix[kept[i] * n + kept[j]];
  }
  return tryCholesky(out, size, out);
}

/** Applies one pattern's Q after another. `set` and `select` are false for a singular V. */
export class Precision {
  /** W */
  readonly whole: Float64Array;
  /** Of V among the selected pattern's stations. */
  logDeterminant = 0;
  /** With few gaps, the factor L of W among them; otherwise that of V among the observed. */
  readonly factor: Float64Array;
  /** With few gaps M, G = L⁻¹ W[M, ·], so that Q = W − G'G. Otherwise Q among the observed. */
  readonly part: Float64Array;
  private readonly n: number;
  private readonly needsWhole: boolean;
  private covariance: Float64Array = new Float64Array(0);
  private wholeLogDeterminant = 0;
  private gathered = new Float64Array(0);

  constructor(n: number, patterns: Pattern[]) {
    this.n = n;
    this.needsWhole = patterns.some(hasFewGaps);
    this.whole = new Float64Array(n * n);
    this.factor = new Float64Array(n * n);
    this.part = new Float64Array(n * n);
  }

  set(covariance: Float64Array): boolean {
    this.covariance = covariance;
    if (!this.needsWhole) return true;
    if (!tryCholesky(covariance, this.n, this.factor)) return false;
    this.wholeLogDeterminant = logDeterminant(this.factor, this.n);
    invert(this.factor, this.n, this.whole);
    return true;
  }

  select(pattern: Pattern): boolean {
    const { n, whole, factor, part } = this;
    const { observed, missing } = pattern;
    if (!hasFewGaps(pattern)) {
      if (!factorAmong(this.covariance, n, observed, factor)) return false;
      this.logDeterminant = logDeterminant(factor, observed.length);
      invert(factor, observed.length, part);
      return true;
    }
    this.logDeterminant = this.wholeLogDeterminant;
    if (missing.length === 0) return true;
    if (!factorAmong(whole, n, missing, factor)) return false;
    this.logDeterminant += logDeterminant(factor, missing.length);
    for (let m = 0; m < missing.length; m++) {
      for (let i = 0; i < n; i++) part[m * n + i] = whole[missing[m] * n + i];
    }
    solveLower(factor, missing.length, part, n);
    return true;
  }

  /** rows × W, which `finish` turns into rows × Q. One large product beats one for each pattern. */
  begin(rows: Float64Array, count: number, out: Float64Array): void {
    if (count > 0) multiply(rows, this.whole, count, this.n, this.n, { out });
  }

  /** Leaves rows × Q in `out`, for the selected pattern. With few gaps, call `begin` first. */
  finish(pattern: Pattern, rows: Float64Array, count: number, out: Float64Array): void {
    const { n, part } = this;
    const { observed, missing } = pattern;
    if (missing.length === 0) return;
    if (this.gathered.length < count * n) this.gathered = new Float64Array(count * n);
    const { gathered } = this;
    if (hasFewGaps(pattern)) {
      multiply(rows, part, count, n, missing.length, { transposeB: true, out: gathered });
      multiply(gathered, part, count, missing.length, n, { scale: -1, add: true, out });
      return;
    }
    const size = observed.length;
    for (let r = 0; r < count; r++) {
      for (let i = 0; i < size; i++) gathered[r * size + i] = rows[r * n + observed[i]];
    }
    multiply(gathered, part, count, size, size, { out: gathered });
    out.fill(0, 0, count * n);
    for (let r = 0; r < count; r++) {
      for (let i = 0; i < size; i++) out[r * n + observed[i]] = gathered[r * size + i];
    }
  }
}
