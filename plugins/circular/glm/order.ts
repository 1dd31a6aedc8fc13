// Bayes factors for order hypotheses: posterior share over prior share (Mulder 2019).
import { diagnose } from "../../../core/mcmc/diagnostics.ts";
import type { Posterior } from "../../../core/plugin/model.ts";
import type { Findings, Output } from "../../../core/plugin/outputs.ts";
import { rounded } from "../../../core/wording.ts";
import { type Hypothesis, gapOf } from "./hypotheses.ts";

/** A value, or when a region has no draws, the range that holds it. */
interface Range {
  least: number;
  most: number;
}

/** With no success in n independent draws, a share is under 3/n at 95 % confidence. */
const RULE_OF_THREE = 3;

function posteriorShare({ comparisons }: Hypothesis, posterior: Posterior) {
  const { count, chains } = posterior;
  const drawsOf = (name: string): Float64Array =>
    name === "" ? new Float64Array(count) : posterior.parameter(name);
  const gaps = comparisons.map(({ lower, upper, isAngle }) => {
    const below = drawsOf(lower);
    return drawsOf(upper).map((above, draw) => gapOf(isAngle, below[draw], above));
  });
  const share = gaps[0].filter((_, draw) => gaps.every((gap) => gap[draw] > 0)).length / count;
  if (share > 0 && share < 1) return { share, least: share, most: share };
  const sizes = gaps.map((gap) => {
    const split = Array.from({ length: chains }, (_, chain) =>
      gap.subarray((chain * count) / chains, ((chain + 1) * count) / chains),
    );
    return diagnose(split).essBulk || 1;
  });
  const unseen = Math.min(1, RULE_OF_THREE / Math.min(count, ...sizes));
  return share === 0 ? { share, least: 0, most: unseen } : { share, least: 1 - unseen, most: 1 };
}

export function testOrders(hypotheses: Hypothesis[], posterior: Posterior): Required<Findings> {
  const statistics: Record<string, number> = {};
  /** Records a Bayes factor or its bound, and returns it for the table. */
  const record = (key: string, { least, most }: Range): string => {
    if (least === 0 && most === Infinity) return "undetermined";
    const [suffix, words, value] =
      least === most
        ? ["", "", least]
        : least === 0
          ? ["AtMost", "at most ", most]
          : ["AtLeast", "at least ", least];
    statistics[`orderBayesFactor${suffix}[${key}]`] = value;
    return words + rounded(value);
  };
  const odds = (share: number): number => share / (1 - share);
  const shares = hypotheses.map((hypothesis) => posteriorShare(hypothesis, posterior));
  const factors = hypotheses.map(({ priorShare }, k) => {
    const { share, least, most } = shares[k];
    statistics[`orderProbability[${k + 1}]`] = share;
    statistics[`orderPriorProbability[${k + 1}]`] = priorShare;
    const prior = odds(priorShare);
    return record(`${k + 1}`, { least: odds(least) / prior, most: odds(most) / prior });
  });
  const contests = hypotheses.flatMap((first, a) =>
    hypotheses.slice(a + 1).map((second, later) => {
      const b = a + 1 + later;
      const prior = first.priorShare / second.priorShare;
      // A share of 1 is exact enough here: only a share of 0 leaves the ratio open.
      const [above, below] = [shares[a], shares[b]].map((each) =>
        each.share === 0 ? each : { least: each.share, most: each.share },
      );
      const least = above.least / below.most / prior;
      const most = above.most / below.least / prior;
      return [first.text, second.text, record(`${a + 1}:${b + 1}`, { least, most })];
    }),
  );
  const tables: Output[] = [
    {
      type: "table",
      title: "Your hypotheses",
      note: "The Bayes factor is how much the data multiply the odds that the hypothesis is true. It is a bound when no draw, or every draw, agrees with it; more draws sharpen that.",
      columns: ["hypothesis", "chance before", "chance now", "Bayes factor"],
      rows: hypotheses.map(({ text, priorShare }, k) => [
        text,
        priorShare,
        shares[k].share,
        factors[k],
      ]),
    },
    {
      type: "table",
      title: "Your hypotheses against each other",
      note: "Above 1, the data favour the first.",
      columns: ["first", "second", "Bayes factor"],
      rows: contests,
    },
  ];
  return {
    headline:
      hypotheses.length === 1
        ? `The Bayes factor for "${hypotheses[0].text}" is ${factors[0]}.`
        : "",
    statistics,
    warnings: [],
    outputs: tables.slice(0, Math.min(2, hypotheses.length)),
  };
}
