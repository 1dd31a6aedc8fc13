// Whether the chains unwrap the directions alike. R-hat can miss it when they do not.
import type { Posterior } from "../../../core/plugin/model.ts";
import type { Findings } from "../../../core/plugin/outputs.ts";
import { median, summarise } from "../../../core/stats/summary.ts";
import { counted, rounded } from "../../../core/wording.ts";
import { unpack } from "./parameters.ts";
import type { Prepared } from "./prepare.ts";

/** A record whose mean winding differs by more than this is unwrapped differently. */
const HALF_A_TURN = 0.5;

export function agreement(
  model: Prepared,
  posterior: Posterior,
): Required<Omit<Findings, "headline">> {
  const { count, classes, classNames } = model.records;
  const length = posterior.count / posterior.chains;
  const chains = Array.from({ length: posterior.chains }, () => ({
    heights: [] as number[],
    windings: new Float64Array(count),
  }));
  let index = 0;
  for (const { latent } of posterior.draws()) {
    const chain = chains[Math.floor(index++ / length)];
    const { logPosterior, windings } = unpack(model, latent);
    chain.heights.push(logPosterior);
    for (let i = 0; i < count; i++) chain.windings[i] += windings[i] / length;
  }
  const heights = chains.map((chain) => summarise(chain.heights));
  const means = heights.map(({ mean }) => mean);
  const best = chains[means.indexOf(Math.max(...means))];
  // A turn that a whole class shares is only a turn of its mean.
  const differing = chains.map(({ windings }) => {
    const gaps = windings.map((winding, i) => winding - best.windings[i]);
    const shared = classNames.map((_, group) =>
      median(gaps.filter((_, i) => classes[i] === group)),
    );
    return gaps.filter((gap, i) => Math.abs(gap - shared[classes[i]]) > HALF_A_TURN).length;
  });
  const disputedWindings = Math.max(...differing);
  const logPosteriorGap = Math.max(...means) - Math.min(...means);
  if (chains.length === 1) return { statistics: {}, warnings: [], outputs: [] };
  const warning = `The chains settled on different windings: they disagree by a whole turn about ${counted(disputedWindings, "direction")}, and their mean log posteriors are ${rounded(logPosteriorGap, 2)} apart. The map mixes their answers and depends on the seed, and more draws will seldom help. Use circular.projected, which needs no unwrapping.`;
  return {
    statistics: { disputedWindings, logPosteriorGap },
    warnings: disputedWindings > 0 ? [warning] : [],
    outputs: [
      {
        type: "table",
        title: "Do the chains unwrap the directions alike?",
        note: "Each chain searches from its own starts for the whole turns that make the field smoothest. A higher log posterior is a better unwrapping.",
        columns: ["chain", "mean log posterior", "sd", "records unlike the best chain's"],
        rows: heights.map(({ mean, sd }, k) => [k + 1, mean, sd, differing[k]]),
      },
    ],
  };
}
