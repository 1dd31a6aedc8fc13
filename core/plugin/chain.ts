import { NumericalError } from "../errors.ts";
import { Rng } from "../random/rng.ts";
import type { Draw, Sampler, Sampling } from "./model.ts";

/** All that a chain needs to go on as if it had never stopped. */
export interface Checkpoint<State = unknown> {
  state: State;
  generator: Int32Array;
  sweeps: number;
}

/** The first number of a generator's stream, so that no two uses of a seed overlap. */
export const STREAMS = { chain: 0, shared: 1, local: 2, findings: 3 } as const;

export function totalSweeps({ warmup, draws, thin }: Sampling): number {
  return warmup + draws * thin;
}

/** The loop that every model runs in: seeds, warm-up and thinning. */
export class Chain<State = unknown> {
  private readonly sampler: Sampler<State>;
  private readonly sampling: Sampling;
  private readonly rng: Rng;
  private readonly state: State;
  sweeps = 0;

  constructor(
    sampler: Sampler<State>,
    sampling: Sampling & { seed: number },
    index: number,
    from?: Checkpoint<State>,
  ) {
    this.sampler = sampler;
    this.sampling = sampling;
    this.rng = new Rng(sampling.seed, STREAMS.chain, index);
    this.state = from ? from.state : sampler.init(this.rng, index);
    if (from) {
      this.rng.state.set(from.generator);
      this.sweeps = from.sweeps;
    }
  }

  get finished(): boolean {
    return this.sweeps >= totalSweeps(this.sampling);
  }

  /** One sweep. Returns its draw if that is to be kept. */
  advance(): Draw | undefined {
    const { warmup, thin } = this.sampling;
    this.sampler.step(this.state, this.rng, this.sweeps < warmup);
    this.sweeps++;
    if (this.sweeps <= warmup || (this.sweeps - warmup) % thin !== 0) return undefined;
    const draw = this.sampler.draw(this.state, this.rng);
    if (!draw.parameters.every(Number.isFinite) || draw.latent.includes(NaN)) {
      throw new NumericalError(`Sweep ${this.sweeps} gave a value that is not a finite number.`);
    }
    return draw;
  }

  checkpoint(): Checkpoint<State> {
    return { state: this.state, generator: this.rng.state, sweeps: this.sweeps };
  }
}
