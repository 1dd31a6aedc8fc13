import { TURN, wrapPositive } from "./angles.ts";

/** One full cycle, in each unit. An axis repeats after half a turn. */
export const PERIODS = {
  degrees: 360,
  radians: TURN,
  hours: 24,
  "day-of-year": 365.25,
  "axial-degrees": 180,
} as const;

export const ZERO_BEARINGS = { north: 0, east: 90, south: 180, west: 270 } as const;

/** How an angle field is written. */
export interface AngleConvention {
  unit: keyof typeof PERIODS;
  /** Overrides the unit's cycle: 168 for hours of the week, 400 for grads. */
  period?: number;
  zero: keyof typeof ZERO_BEARINGS;
  sense: "clockwise" | "counterclockwise";
  /** Winds are named for where they come from; currents, for where they go. */
  heading: "towards" | "from";
}

export const DEFAULT_CONVENTION: AngleConvention = {
  unit: "degrees",
  zero: "north",
  sense: "clockwise",
  heading: "towards",
};

export function periodOf(convention: AngleConvention): number {
  return convention.period ?? PERIODS[convention.unit];
}

// Models see one cycle as 2π, with the field's own zero and sense. So axes are doubled on the way
// in and halved on the way out, and only a map needs to know where north is.

export function toRadians(value: number, convention: AngleConvention): number {
  return wrapPositive((value / periodOf(convention)) * TURN);
}

/** A spread or a signed difference, in the field's unit. */
export function spanFromRadians(radians: number, convention: AngleConvention): number {
  return (radians / TURN) * periodOf(convention);
}

/** A direction in the field's unit, from zero up to its period. */
export function fromRadians(radians: number, convention: AngleConvention): number {
  return spanFromRadians(wrapPositive(radians), convention);
}

/** Whether the cycle is one of time, drawn as a clock face. */
export function isClock(convention: AngleConvention): boolean {
  return convention.unit === "hours" || convention.unit === "day-of-year";
}

/** Degrees on the compass for one unit of the field; negative when it runs counterclockwise. */
function degreesPerUnit(convention: AngleConvention): number {
  const sweep = convention.unit === "axial-degrees" ? 180 : 360;
  return ((convention.sense === "clockwise" ? 1 : -1) * sweep) / periodOf(convention);
}

/** Degrees clockwise from north, not reduced, of a value in the field's unit. */
export function toBearing(value: number, convention: AngleConvention): number {
  return ZERO_BEARINGS[convention.zero] + value * degreesPerUnit(convention);
}

export function fromBearing(bearing: number, convention: AngleConvention): number {
  const value = (bearing - ZERO_BEARINGS[convention.zero]) / degreesPerUnit(convention);
  const period = periodOf(convention);
  return ((value % period) + period) % period;
}

/** The unit's name, for a label. */
export function unitName(convention: AngleConvention): string {
  const names = {
    degrees: "degrees",
    radians: "radians",
    hours: "hours",
    "day-of-year": "days",
    "axial-degrees": "degrees",
  };
  return names[convention.unit];
}

export const COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");

/** A direction for a sentence: "142° (SE)", "17:15", "day 203". */
export function directionInWords(radians: number, convention: AngleConvention): string {
  const value = fromRadians(radians, convention);
  if (convention.unit === "day-of-year") return `day ${Math.max(1, Math.round(value))}`;
  if (convention.unit === "hours") {
    const minutes = Math.round(60 * value) % (60 * periodOf(convention));
    return [Math.floor(minutes / 60), minutes % 60]
      .map((part) => String(part).padStart(2, "0"))
      .join(":");
  }
  const point = (bearing: number): string => COMPASS.at(Math.round(bearing / 22.5) % 16)!;
  const bearing = toBearing(value, convention);
  const words =
    convention.unit === "axial-degrees"
      ? `${point(bearing)}–${point(bearing + 180)}`
      : point(bearing);
  return `${convention.unit === "radians" ? `${value.toFixed(2)} rad` : `${Number(value.toFixed(1))}°`} (${words})`;
}
