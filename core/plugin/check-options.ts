import { InputError } from "../errors.ts";
import { listed } from "../wording.ts";
import type { Option, Options } from "./options.ts";

/** Checks a spec's options and fills in the defaults. Layers are still names afterwards. */
export function checkOptions(
  modelId: string,
  declared: Options,
  given: Record<string, unknown>,
  fieldsOf: (role: string) => string[],
): Record<string, unknown> {
  for (const name of Object.keys(given)) {
    if (!Object.hasOwn(declared, name)) {
      const known = Object.keys(declared).join(", ") || "none";
      throw new InputError(`${modelId} has no option "${name}". Its options are: ${known}.`);
    }
  }
  const values: Record<string, unknown> = {};
  for (const [name, option] of Object.entries(declared)) {
    const value = given[name] ?? undefined;
    const wanted = value === undefined ? undefined : complaint(option, value, fieldsOf);
    if (wanted)
      throw new InputError(
        `The option "${name}" is ${JSON.stringify(value)}. It must be ${wanted}.`,
      );
    values[name] = value ?? ("default" in option ? option.default : undefined);
  }
  return values;
}

/** What the value should have been, or nothing if it will do. */
function complaint(
  option: Option,
  value: unknown,
  fieldsOf: (role: string) => string[],
): string | false {
  const min = ("min" in option ? option.min : undefined) ?? -Infinity;
  const max = ("max" in option ? option.max : undefined) ?? Infinity;
  const inRange = (x: unknown): boolean => typeof x === "number" && x >= min && x <= max;
  const bounds =
    (min > -Infinity ? `, at least ${min}` : "") + (max < Infinity ? `, at most ${max}` : "");
  const isCount = inRange(value) && Number.isInteger(value);
  switch (option.type) {
    case "number":
      return !inRange(value) && `a number${bounds}`;
    case "integer":
      return !isCount && `a whole number${bounds}`;
    case "numbers": {
      const fits =
        Array.isArray(value) &&
        value.every(inRange) &&
        value.length === (option.length ?? (value.length || 1));
      return !fits && `a list of ${option.length ?? "one or more"} numbers${bounds}`;
    }
    case "boolean":
      return typeof value !== "boolean" && "true or false";
    case "text":
      return typeof value !== "string" && "text";
    case "choice":
      return (
        !(typeof value === "string" && Object.hasOwn(option.choices, value)) &&
        `one of ${Object.keys(option.choices).join(", ")}`
      );
    case "fields": {
      const allowed = [...(option.also ?? []), ...fieldsOf(option.of)];
      const fits = Array.isArray(value) && value.every((name) => allowed.includes(name));
      return (
        !fits && `a list of names from "${option.of}" (${listed(allowed) || "which is empty"})`
      );
    }
    case "points":
      return (
        !isCount && typeof value !== "string" && `a whole number${bounds}, or a point layer's name`
      );
    case "polygons":
      return typeof value !== "string" && "a polygon layer's name";
  }
}
