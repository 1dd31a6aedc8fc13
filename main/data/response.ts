// The response and its known errors, from the user's scale to the model's.
import { toRadians } from "../../core/circular/convention.ts";
import { InputError } from "../../core/errors.ts";
import { joined } from "../../core/linalg/vector.ts";
import type { Model } from "../../core/plugin/model.ts";
import { TRANSFORMS } from "../../core/plugin/transform.ts";
import { counted, listed } from "../../core/wording.ts";
import { anglesIn, conventionOf } from "./angles.ts";
import { type Panel, spread } from "./panel.ts";
import { firstBandNotes } from "./raster-covariate.ts";
import { type DataSpec, ERROR_ROLES, fieldsIn } from "./spec.ts";
import { type Table, labelsIn, numbersIn } from "./table.ts";

/** Arrays are variables × times × units. */
export interface Response {
  variables: string[];
  /** As the user wrote it. */
  observed: Float64Array;
  /** On the model's scale. */
  values: Float64Array;
  variance?: Float64Array;
  /** 1 where the user asked for a value to be hidden from the fit. */
  heldOut: Uint8Array;
}

/** A margin of error is half of a 90 % interval, as the US Census Bureau publishes it. */
const MARGIN_IN_SE = 1.645;
const TO_VARIANCE = {
  variance: (x: number) => x,
  se: (x: number) => x * x,
  moe: (x: number) => (x / MARGIN_IN_SE) ** 2,
};

function responseFields(model: Model, table: Table, data: DataSpec): string[] {
  const given = fieldsIn(data, "response");
  const all = table.layer.fields.map((field) => field.name);
  const fields = given.length === 0 && table.layer.kind === "raster" ? all.slice(0, 1) : given;
  if (fields.length === 0)
    throw new InputError(
      `The spec has no "response". Choose from the fields of "${table.layer.name}": ${listed(all, 30)}.`,
    );
  if (fields.length > 1 && (model.roles.response !== "numbers" || data.variable)) {
    throw new InputError(
      `${data.variable ? 'With "variable", a spec' : model.id} takes one "response" field, not ${fields.length}.`,
    );
  }
  if (new Set(fields).size < fields.length)
    throw new InputError('"response" names a field twice. Name each once.');
  return fields;
}

export function readResponse(
  model: Model,
  table: Table,
  data: DataSpec,
  panel: Panel,
  cells: number,
  warnings: string[],
): Response {
  const fields = responseFields(model, table, data);
  if (fieldsIn(data, "response").length === 0)
    warnings.push(...firstBandNotes(table.layer, '"response"'));
  const isAngle = model.roles.response === "angle";
  const transform = data.transform ?? "none";
  const scale = TRANSFORMS[transform];
  const convention = conventionOf(data);
  const arrange = (byField: Float64Array[]): Float64Array =>
    joined(
      panel.variables?.map((_, variable) => spread(panel, cells, byField[0], variable)) ??
        byField.map((values) => spread(panel, cells, values)),
    );
  const faults = (values: Float64Array, isBad: (value: number) => boolean): number[] =>
    [...values.keys()].filter(
      (row) => panel.cellOfRow[row] >= 0 && !Number.isNaN(values[row]) && isBad(values[row]),
    );

  const observed = arrange(
    fields.map((field) => {
      const values = isAngle ? anglesIn(table, field, data, warnings) : numbersIn(table, field);
      const bad = faults(values, (value) => !Number.isFinite(scale.forward(value)));
      if (bad.length === 0) return values;
      throw new InputError(
        `The ${transform} transform needs values that are ${scale.domain}, but "${field}" is ${values[bad[0]]} in ${table.where(bad[0])} (${counted(bad.length, "such row")}). Choose another transform, or empty those values.`,
      );
    }),
  );
  const values = observed.map((value) =>
    isAngle && !Number.isNaN(value) ? toRadians(value, convention) : scale.forward(value),
  );

  const roles = ERROR_ROLES.filter((role) => fieldsIn(data, role).length > 0);
  if (roles.length > 1)
    throw new InputError(`The spec gives both "${roles[0]}" and "${roles[1]}". Keep one.`);
  let variance: Float64Array | undefined;
  if (roles.length === 1) {
    const [role] = roles;
    const errorFields = fieldsIn(data, role);
    if (errorFields.length !== fields.length)
      throw new InputError(
        `"${role}" needs one field for each response field, in the same order: ${listed(fields)}.`,
      );
    const errors = errorFields.map((field) => {
      const given = numbersIn(table, field);
      const [bad] = faults(given, (value) => value < 0);
      if (bad === undefined) return given.map(TO_VARIANCE[role]);
      throw new InputError(
        `"${field}" is ${given[bad]} in ${table.where(bad)}, and an error cannot be negative. If that is a code, empty it.`,
      );
    });
    variance = arrange(errors).map((each, cell) => {
      const carried = each * scale.slope(observed[cell]) ** 2;
      return Number.isFinite(carried) ? carried : NaN;
    });
  }

  const flags = data.holdout ? holdoutFlags(table, data.holdout) : new Float64Array(table.count);
  const heldOut = Uint8Array.from(arrange(fields.map(() => flags)), (flag, cell) =>
    Number(flag === 1 && !Number.isNaN(observed[cell])),
  );
  return { variables: panel.variables ?? fields, observed, values, variance, heldOut };
}

function holdoutFlags(table: Table, field: string): Float64Array {
  return Float64Array.from(labelsIn(table, field), (label, row) => {
    if (/^(1|true|0|false|)$/i.test(label)) return Number(/^(1|true)$/i.test(label));
    throw new InputError(
      `The hold-out field "${field}" must be 0 or 1, but ${table.where(row)} has "${label}". Put 1 in the rows to hide from the fit.`,
    );
  });
}
