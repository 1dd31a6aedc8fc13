// Degenerate records, which a kriging model of angles must refuse or work round.
import { resultant, wrap } from "../../../core/circular/angles.ts";
import { InputError } from "../../../core/errors.ts";
import type { Dataset } from "../../../core/plugin/data.ts";
import type { Records } from "./records.ts";

const MOST_CLASSES = 12;
const NEGLIGIBLE = 1e-9;

/** Where the directions cancel, the first of them serves: it too turns with the data. */
export function centreOf(angles: Float64Array): number {
  const { direction, length } = resultant(angles);
  return length > NEGLIGIBLE ? direction : angles[0];
}

export function checkRecords(
  data: Dataset,
  { angles, classNames, coincide }: Records,
  settings: { nugget: boolean; nuggetPrior?: readonly number[] },
): void {
  const [name] = data.variables;
  if (angles.every((angle) => Math.abs(wrap(angle - angles[0])) < NEGLIGIBLE)) {
    throw new InputError(
      `Every direction in "${name}" is the same, so there is no variation to map. Check that it is the right field.`,
    );
  }
  if (classNames.length > MOST_CLASSES) {
    throw new InputError(
      `"${data.columns.group[0].name}" has ${classNames.length} classes, and this model takes at most ${MOST_CLASSES}. Merge some, or leave the field out.`,
    );
  }
  if (coincide && !settings.nugget) {
    throw new InputError(
      `Some records of "${name}" share a place and a time, which only noise can explain. Turn "nugget" on, or keep one of each.`,
    );
  }
  if (settings.nuggetPrior && !settings.nugget)
    throw new InputError(`"nuggetPrior" has no use without "nugget". Leave out one of them.`);
}
