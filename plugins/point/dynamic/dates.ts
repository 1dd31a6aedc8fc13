// Which dates share their parameters, and how long the steps between them are.
import type { Times } from "../../../core/plugin/data.ts";

/** Sets of dates that have one value of a parameter. */
export interface Groups {
  /** Each date's group. */
  of: number[];
  /** The date that each group is named after, or −1 if it is shared by many. */
  owners: number[];
}

export interface Dates {
  count: number;
  times: Times;
  /** The usual step, in the units of `times.values`. Variances of change are for one such step. */
  usualStep: number;
  /** The time since the date before, in usual steps; 1 for the first date. */
  gaps: Float64Array;
  /** Observations at each date. */
  observed: number[];
  noiseGroups: Groups;
  /** For the spatial variance and range. The first date's carry the stations' lasting offsets. */
  spatialGroups: Groups;
}

export function arrangeDates(times: Times, observed: number[], shared: boolean): Dates {
  const count = observed.length;
  const steps = times.values.subarray(1).map((value, t) => value - times.values[t]);
  const usualStep = count > 1 ? steps.toSorted()[Math.floor((count - 2) / 2)] : 1;
  const withData = [...observed.keys()].filter((t) => observed[t] > 0);
  const changes = grouped(count, shared && withData.length > 1 ? [-1] : withData.slice(1));
  return {
    count,
    times,
    usualStep,
    gaps: Float64Array.from([1, ...steps.map((step) => step / usualStep)]),
    observed,
    noiseGroups: grouped(count, shared ? [-1] : withData),
    spatialGroups: {
      of: changes.of.map((group, t) => (t === 0 ? 0 : group + 1)),
      owners: [0, ...changes.owners],
    },
  };
}

/** A date with no data could learn nothing of its own, so it joins the next owner, or else the last. */
function grouped(count: number, owners: number[]): Groups {
  let group = Math.min(0, owners.length - 1);
  const of = Array.from({ length: count }, (_, t) => {
    if (group < owners.length - 1 && owners[group] < t) group++;
    return group;
  });
  return { of, owners };
}

/** Each group's dates. */
export function membersOf({ of, owners }: Groups): number[][] {
  const members = owners.map((): number[] => []);
  for (const [t, group] of of.entries()) members[group].push(t);
  return members;
}
