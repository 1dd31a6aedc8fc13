// Draws are stored in chunks: consecutive draws of one chain, as two little-endian arrays.
import { bytesOf } from "../../core/codec.ts";
import type { Draw, Parameter, Posterior } from "../../core/plugin/model.ts";
import type { Project } from "./project.ts";
import type { Run } from "./runs.ts";

interface Chunk {
  count: number;
  latent_bytes: number;
  parameters: Uint8Array;
  latent: Uint8Array;
}

export function appendDraws(project: Project, run: Run, chain: number, draws: Draw[]): void {
  if (draws.length === 0) return;
  const { db } = project;
  const first = db
    .prepare("SELECT total(count) FROM moraine_draws WHERE run = ? AND chain = ?")
    .pluck()
    .get(run.id, chain);
  const packed = (part: keyof Draw): Buffer =>
    Buffer.concat(draws.map((draw) => bytesOf(draw[part])));
  db.prepare("INSERT INTO moraine_draws VALUES (?, ?, ?, ?, ?, ?, ?)").run(
    run.id,
    chain,
    first,
    draws.length,
    draws[0].latent.BYTES_PER_ELEMENT,
    packed("parameters"),
    packed("latent"),
  );
}

/** A copy of the k-th of `count` equal parts, aligned for a typed array. */
function part(bytes: Uint8Array, k: number, count: number): ArrayBuffer {
  const size = bytes.length / count;
  return new Uint8Array(bytes.subarray(k * size, (k + 1) * size)).buffer;
}

/** Chain after chain, holding one chunk at a time. `wanted` picks draws by their place in that order. */
export function* readDraws(
  project: Project,
  run: Run,
  wanted: (index: number) => boolean = () => true,
): Generator<Draw> {
  const ids = project.db
    .prepare("SELECT rowid FROM moraine_draws WHERE run = ? ORDER BY chain, first")
    .pluck()
    .all(run.id);
  const select = project.db.prepare("SELECT * FROM moraine_draws WHERE rowid = ?");
  let index = 0;
  for (const id of ids) {
    const { count, latent_bytes: bytes, parameters, latent } = select.get(id) as Chunk;
    for (let k = 0; k < count; k++) {
      if (!wanted(index++)) continue;
      const buffer = part(latent, k, count);
      yield {
        parameters: new Float64Array(part(parameters, k, count)),
        latent: bytes === 4 ? new Float32Array(buffer) : new Float64Array(buffer),
      };
    }
  }
}

export function readPosterior(project: Project, run: Run, parameters: Parameter[]): Posterior {
  const chunks = project.db
    .prepare("SELECT parameters FROM moraine_draws WHERE run = ? ORDER BY chain, first")
    .pluck()
    .all(run.id);
  const table = new Float64Array(part(Buffer.concat(chunks as Uint8Array[]), 0, 1));
  const columns = new Map(parameters.map(({ name }, column) => [name, column]));
  const { chains, draws } = run.sampling!;
  return {
    chains,
    count: chains * draws,
    parameter(name) {
      const column = columns.get(name);
      if (column === undefined) throw new RangeError(`The model has no parameter "${name}".`);
      return Float64Array.from(
        { length: chains * draws },
        (_, k) => table[k * parameters.length + column],
      );
    },
    draws: () => readDraws(project, run),
  };
}
