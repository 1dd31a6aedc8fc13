import { Text } from "@mantine/core";
import type { ReactNode } from "react";
import {
  type AngleConvention,
  isClock,
  periodOf,
  toBearing,
} from "../../core/circular/convention.ts";
import type { Rose } from "../../core/plugin/outputs.ts";
import { rounded } from "../../core/wording.ts";
import { SERIES_COLOURS } from "../map/colours.ts";
import { arcOf, endsOf, petals, polar, sector } from "./rose-geometry.ts";

const RADIUS = 100;
const MEAN = "#d55e00";
const CURVES = ["#212529", ...SERIES_COLOURS.slice(2)];

function compass(angles: AngleConvention): { bearing: number; text: string }[] {
  const period = periodOf(angles);
  if (isClock(angles))
    return [0, 1, 2, 3].map((k) => ({
      bearing: toBearing((k * period) / 4, angles),
      text: rounded((k * period) / 4, 2),
    }));
  return [..."NESW"].map((text, k) => ({ bearing: 90 * k, text }));
}

export function RoseChart({
  rose: { name, counts, curves = [], mean },
  angles,
  size,
}: {
  rose: Rose;
  angles: AngleConvention;
  size: number;
}): ReactNode {
  const total = counts.reduce((a, b) => a + b, 0);
  // A density is drawn as the count that a bin would hold, on the petals' own scale.
  const expected = curves.map(({ density }) =>
    density.map((each) => (each * total * 2 * Math.PI) / counts.length),
  );
  const most = Math.max(...counts, ...expected.flat());
  const ends = endsOf(angles);
  const outline = (heights: number[]): string =>
    ends
      .flatMap((end) =>
        heights.map((height, k) =>
          polar(
            toBearing((k * periodOf(angles)) / heights.length, angles) +
              end * (angles.sense === "clockwise" ? 1 : -1),
            RADIUS * Math.sqrt(height / most),
          ),
        ),
      )
      .join(" ");
  const arc =
    mean?.lower !== undefined && mean.upper !== undefined
      ? arcOf(mean.lower, mean.upper, angles)
      : undefined;
  return (
    <div style={{ width: size, textAlign: "center" }}>
      <svg viewBox="-122 -122 244 244" role="img" aria-label={`Rose of ${name}`}>
        {[0.25, 1].map((share) => (
          <circle key={share} r={RADIUS * Math.sqrt(share)} fill="none" stroke="#ced4da" />
        ))}
        <path d="M-100,0H100M0,-100V100" stroke="#e9ecef" />
        {arc &&
          ends.map((end) => (
            <path
              key={end}
              d={sector(arc[0] + end, arc[1] + end, RADIUS + 5)}
              fill={MEAN}
              opacity={0.18}
            />
          ))}
        <path
          d={petals(counts, angles, RADIUS, most)}
          fill="#5aafc0"
          stroke="#fff"
          strokeWidth={0.7}
        />
        {expected.map((heights, k) => (
          <polygon
            key={k}
            points={outline(heights)}
            fill="none"
            stroke={CURVES[k]}
            strokeWidth={1.3}
          />
        ))}
        {mean &&
          ends.map((end) => (
            <path
              key={end}
              d={`M0,0L${polar(toBearing(mean.direction, angles) + end, RADIUS + 5)}`}
              stroke={MEAN}
              strokeWidth={2}
            />
          ))}
        {compass(angles).map(({ bearing, text }) => {
          const [x, y] = polar(bearing, RADIUS + 13);
          return (
            <text key={text} x={x} y={y + 4} textAnchor="middle" fontSize={12}>
              {text}
            </text>
          );
        })}
        <text x={120} y={-108} textAnchor="end" fontSize={10} fill="#5c646c">
          rim: {rounded((100 * most) / total, 2)} %
        </text>
      </svg>
      <Text size="xs" fw={600}>
        {name}
      </Text>
      <Text size="xs">
        {[
          ...(mean ? [{ name: "mean", colour: MEAN }] : []),
          ...curves.map((curve, k) => ({ name: curve.name, colour: CURVES[k] })),
        ].map((key) => (
          <span key={key.name} style={{ display: "inline-block", marginInline: 4 }}>
            <b style={{ color: key.colour }}>—</b> {key.name}
          </span>
        ))}
      </Text>
    </div>
  );
}
