import { z } from "zod";
import { PERIODS, ZERO_BEARINGS } from "../../core/circular/convention.ts";
import { InputError } from "../../core/errors.ts";
import { checkOptions } from "../../core/plugin/check-options.ts";
import type { Model } from "../../core/plugin/model.ts";

const keysOf = <T extends object>(table: T): (keyof T & string)[] =>
  Object.keys(table) as (keyof T & string)[];
const fields = z.union([z.string(), z.array(z.string())]);
const whole = (least: number): z.ZodOptional<z.ZodInt> => z.int().min(least).optional();

/** "axial degrees", "axial", "day of year" and "anticlockwise" are accepted spellings. */
const respelt = (value: unknown): unknown =>
  typeof value === "string"
    ? value
        .toLowerCase()
        .replaceAll(/[ _]/g, "-")
        .replace(/^axial$/, "axial-degrees")
        .replace(/^(anti|counter)-?/, "counter")
    : value;

const angles = z.strictObject({
  unit: z.preprocess(respelt, z.enum(keysOf(PERIODS))).optional(),
  period: z.number().positive().optional(),
  zero: z.enum(keysOf(ZERO_BEARINGS)).optional(),
  sense: z.preprocess(respelt, z.enum(["clockwise", "counterclockwise"])).optional(),
  heading: z.enum(["towards", "from"]).optional(),
  /** Codes for calm or missing. */
  missing: z.array(z.union([z.number(), z.string()])).optional(),
});

/** The roles that the host fills itself. Any other key of `data` is one of the model's columns. */
const HOST_ROLES = {
  layer: z.string(),
  unit: z.string().optional(),
  time: z.string().optional(),
  geometry: z.strictObject({ layer: z.string(), key: z.string().optional() }).optional(),
  response: fields.optional(),
  variable: z.string().optional(),
  variance: fields.optional(),
  se: fields.optional(),
  moe: fields.optional(),
  holdout: z.string().optional(),
  transform: z.enum(["none", "log", "sqrt", "logit"]).optional(),
  angles: angles.optional(),
};

const schema = z.strictObject({
  model: z.string(),
  data: z.looseObject(HOST_ROLES),
  options: z.record(z.string(), z.unknown()).optional(),
  sampler: z
    .strictObject({
      chains: z.int().min(1).max(64).optional(),
      warmup: whole(0),
      draws: whole(2),
      thin: whole(1),
      seed: whole(0),
    })
    .optional(),
  /** Options to try at other values, each in a run of its own. */
  compare: z.record(z.string(), z.array(z.unknown()).min(1)).optional(),
});

export type Spec = z.infer<typeof schema>;
export type DataSpec = Spec["data"];

/** Checks a value against a schema, and words the first fault for the user. */
export function checked<T>(what: string, shape: z.ZodType<T>, value: unknown): T {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0];
  throw new InputError(
    `${what} is wrong${path.length > 0 ? ` at "${path.join(".")}"` : ""}. ${message}.`,
  );
}

export function parseSpec(value: unknown): Spec {
  return checked("The spec", schema, value);
}

/** The fields that fill a role, however they were written. */
export function fieldsIn(data: DataSpec, role: string): string[] {
  return [checked(`The spec's "data.${role}"`, fields, data[role] ?? [])].flat();
}

export const ERROR_ROLES = ["variance", "se", "moe"] as const;

/** Refuses roles and options that the model does not take. Returns its options, with defaults. */
export function checkSpec(
  model: Model,
  { data, options = {}, compare = {} }: Spec,
): Record<string, unknown> {
  const { roles } = model;
  const allowed = [
    ...["layer", "unit", "time", "geometry", "response", "holdout"],
    ...(roles.response === "angle" ? ["angles"] : ["transform"]),
    ...(roles.response === "numbers" ? ["variable"] : []),
    ...(roles.knownErrors ? ERROR_ROLES : []),
    ...Object.keys(roles.columns ?? {}),
  ];
  for (const [role, value] of Object.entries(data)) {
    const isEmpty =
      value === undefined || value === "none" || (Array.isArray(value) && value.length === 0);
    if (!isEmpty && !allowed.includes(role))
      throw new InputError(
        `${model.id} does not take "${role}" in "data". It takes: ${allowed.join(", ")}.`,
      );
  }
  for (const [name, role] of Object.entries(roles.columns ?? {})) {
    const given = fieldsIn(data, name);
    if (role.required && given.length === 0)
      throw new InputError(`${model.id} needs "${name}" in "data". ${role.help}`);
    if (!role.many && given.length > 1)
      throw new InputError(`${model.id} takes one field as "${name}", not ${given.length}.`);
    if (new Set(given).size < given.length)
      throw new InputError(`"${name}" names a field twice. Name each once.`);
  }
  const check = (given: Record<string, unknown>): Record<string, unknown> =>
    checkOptions(model.id, model.options, given, (role) => fieldsIn(data, role));
  for (const [name, values] of Object.entries(compare))
    for (const value of values) check({ [name]: value });
  return check(options);
}
