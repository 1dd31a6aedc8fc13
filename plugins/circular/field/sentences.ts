// Sentences for the headline and the warnings of a kriging model of angles.
import { roundingOf } from "../../../core/circular/sample.ts";
import type { Posterior } from "../../../core/plugin/model.ts";
import { median } from "../../../core/stats/summary.ts";
import { rounded } from "../../../core/wording.ts";
import type { CorrelationPrior } from "./correlation.ts";

const COARSE_STEPS = 16;

/** How far and how long directions are related, as far as that was estimated. */
export function reachInWords({ free, step }: CorrelationPrior, posterior: Posterior): string[] {
  const isFree = (...names: string[]): boolean => free.some(({ name }) => names.includes(name));
  const typical = (name: string): string => rounded(median(posterior.parameter(name)), 2);
  const sentences: string[] = [];
  if (isFree("rangeKm", "decayPerKm"))
    sentences.push(`Places are related up to about ${typical("rangeKm")} km apart.`);
  if (isFree("halfLife", "timeDecay"))
    sentences.push(`A pattern half fades in about ${typical("halfLife")} steps of ${step}.`);
  return sentences;
}

export function roundingWarnings(angles: Float64Array): string[] {
  const steps = roundingOf(angles);
  if (steps === undefined || steps > COARSE_STEPS) return [];
  return [
    `The directions are rounded to ${steps} points, and the model takes them as exact, so wedges may be too narrow where neighbours agree. Use unrounded directions if you have them.`,
  ];
}
