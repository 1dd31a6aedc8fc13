import { InputError } from "../../../core/errors.ts";
import type { Targets } from "../../../core/plugin/data.ts";
import { type Kriger, createKriger } from "../../../core/spatial/field-kriging.ts";
import { kmApart, placesOf } from "../../../core/spatial/space-time.ts";
import type { CorrelationPrior } from "./correlation.ts";
import type { Records } from "./records.ts";

/** Kriges to the targets' cells, times × targets. Refuses what the records can say nothing of. */
export function krigerFor(records: Records, prior: CorrelationPrior, targets: Targets): Kriger {
  const { layout, duration, extentKm } = records;
  if (
    duration === 0 &&
    !prior.fixed.halfLife &&
    targets.times.some((t) => t !== layout.places[3])
  ) {
    throw new InputError(
      `The directions are all from one time, so they cannot tell how fast directions change. To predict at other times, add records from more times, or set "halfLife".`,
    );
  }
  const places = placesOf(targets.sites!, targets.times);
  if (extentKm === 0 && prior.fixed.rangeKm === undefined) {
    const pair = layout.places.slice(0, 8);
    for (let j = 0; j < targets.count; j++) {
      pair.set(places.subarray(4 * j, 4 * j + 4), 4);
      if (kmApart(pair, 0, 1) < 1e-3) continue;
      throw new InputError(
        `The directions are all from one place, so they cannot tell how directions change with distance. To predict elsewhere, add stations, or set "rangeKm".`,
      );
    }
  }
  return createKriger(layout, places, targets.joint);
}
