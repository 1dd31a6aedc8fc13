// When a prediction is wanted: some of the data's times, and whole steps after the last.
import { InputError } from "../../core/errors.ts";
import type { Input } from "./input.ts";
import type { PredictionRequest } from "./prediction-request.ts";
import { labelAfter, positionOf, tidy } from "./time.ts";

export function chooseTimes(
  { data, axis }: Input,
  request: PredictionRequest,
  rowLabels: string[],
): Float64Array {
  const last = data.times.values.at(-1)!;
  if (!axis) {
    if (request.ahead || request.times)
      throw new InputError(
        'The run has no time, so it cannot forecast. Fit it with a "time" field.',
      );
    return data.times.values;
  }
  const labels = request.times ?? (request.ahead ? [] : rowLabels);
  const steps = labels.map((label) => {
    const step = positionOf(axis, label);
    if (data.times.values.includes(step) || (step > last && Number.isInteger(tidy(step - last))))
      return step;
    throw new InputError(
      `"${label}" is not one of the run's times (${data.times.labels[0]} to ${data.times.labels.at(-1)}), or a whole number of steps after them. Choose among those (--times).`,
    );
  });
  for (let step = 1; step <= (request.ahead ?? 0); step++) steps.push(tidy(last + step));
  return steps.length > 0 ? Float64Array.from(new Set(steps)).sort() : data.times.values;
}

export function labelsOf({ data, axis }: Input, times: Float64Array): string[] {
  const { labels, values } = data.times;
  return Array.from(
    times,
    (time) =>
      labels[values.indexOf(time)] ??
      labelAfter(axis!, labels.at(-1)!, Math.round(time - values.at(-1)!)),
  );
}
