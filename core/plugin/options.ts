import type { MultiPolygon, Sites } from "../spatial/sites.ts";

interface Described {
  label: string;
  /** A sentence or two for someone who knows maps, not MCMC. With no default, say what happens. */
  help: string;
  /** Folded away in the form. */
  advanced?: boolean;
}

/** An option with no default is undefined when the user leaves it out. Bounds are inclusive. */
export type Option = Described &
  (
    | { type: "number" | "integer"; default?: number; min?: number; max?: number }
    | { type: "numbers"; default?: readonly number[]; length?: number; min?: number }
    | { type: "boolean"; default?: boolean }
    | { type: "text"; default?: string }
    /** `choices` maps each value to its label. */
    | { type: "choice"; default?: string; choices: Readonly<Record<string, string>> }
    /** Some of the fields in the role `of`, or of the names in `also`. */
    | { type: "fields"; default?: readonly string[]; of: string; also?: readonly string[] }
    /** A count, or the name of a point layer. */
    | { type: "points"; min?: number }
    /** The name of a polygon layer. */
    | { type: "polygons" }
  );

export type Options = Readonly<Record<string, Option>>;

/** A polygon layer, in the coordinates of the data's sites. */
export interface Zones {
  names: string[];
  shapes: MultiPolygon[];
}

interface ValueOfType {
  number: number;
  integer: number;
  numbers: readonly number[];
  boolean: boolean;
  text: string;
  choice: string;
  fields: readonly string[];
  points: number | Sites;
  polygons: Zones;
}

type Value<O extends Option> = O extends { choices: infer C }
  ? keyof C & string
  : ValueOfType[O["type"]];

/** What `prepare` receives: checked, with defaults filled in and layers loaded. */
export type OptionValues<O extends Options> = {
  [Name in keyof O]: O[Name] extends { default: unknown }
    ? Value<O[Name]>
    : Value<O[Name]> | undefined;
};
