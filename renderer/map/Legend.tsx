import type { ReactNode } from "react";
import { periodOf, unitName } from "../../core/circular/convention.ts";
import { rounded } from "../../core/wording.ts";
import type { Palette } from "./colours.ts";

const WIDTH = 240;

export function Legend({
  title,
  palette: { colours, breaks, angles },
}: {
  title: string;
  palette: Palette;
}): ReactNode {
  const step = WIDTH / colours.length;
  const ticks =
    breaks?.map((edge, k) => ({ at: (k + 1) * step, value: edge })) ??
    [0, 1, 2, 3, 4].map((k) => ({ at: (k * WIDTH) / 4, value: (k * periodOf(angles!)) / 4 }));
  return (
    <div>
      <b>{title}</b>
      {angles && ` (${unitName(angles)})`}
      <svg width={WIDTH} viewBox={`0 0 ${WIDTH} 26`} role="img" aria-label={`Legend of ${title}`}>
        {colours.map((colour, k) => (
          <rect key={k} x={k * step} y={2} width={step + 0.5} height={10} fill={colour} />
        ))}
        {ticks.map(({ at, value }) => (
          <text
            key={at}
            x={at}
            y={24}
            fontSize={10}
            textAnchor={at === 0 ? "start" : at === WIDTH ? "end" : "middle"}
          >
            {rounded(value, 5)}
          </text>
        ))}
      </svg>
    </div>
  );
}
