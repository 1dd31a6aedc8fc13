// SVG path data for directions, shared by the charts and by the map's canvas. Up is north.
import { type AngleConvention, periodOf, toBearing } from "../../core/circular/convention.ts";

export function polar(bearing: number, radius: number): [number, number] {
  const radians = (bearing * Math.PI) / 180;
  return [radius * Math.sin(radians), -radius * Math.cos(radians)];
}

/** The sector between two bearings, in either order. */
export function sector(first: number, second: number, radius: number): string {
  const from = Math.min(first, second);
  const sweep = Math.min(Math.abs(second - first), 359.9);
  return `M0,0L${polar(from, radius)}A${radius},${radius} 0 ${Number(sweep > 180)} 1 ${polar(from + sweep, radius)}Z`;
}

/** An axis is drawn at both of its ends. */
export function endsOf(angles: AngleConvention): number[] {
  return angles.unit === "axial-degrees" ? [0, 180] : [0];
}

/** The bearings of an interval that runs from `lower` to `upper` in the field's sense. */
export function arcOf(lower: number, upper: number, angles: AngleConvention): [number, number] {
  const period = periodOf(angles);
  return [
    toBearing(lower, angles),
    toBearing(lower + ((((upper - lower) % period) + period) % period), angles),
  ];
}

/** Petals whose areas, not lengths, are in proportion to the counts. `most` reaches `radius`. */
export function petals(
  counts: number[],
  angles: AngleConvention,
  radius: number,
  most = Math.max(...counts),
): string {
  const edge = (bin: number): number =>
    toBearing(((bin - 0.5) * periodOf(angles)) / counts.length, angles);
  return endsOf(angles)
    .flatMap((end) =>
      counts.map((count, bin) =>
        count > 0
          ? sector(edge(bin) + end, edge(bin + 1) + end, radius * Math.sqrt(count / most))
          : "",
      ),
    )
    .join("");
}
