// The clicked site: its values now, and its series.
import { Card, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { type AngleConvention, periodOf } from "../../core/circular/convention.ts";
import type { Curve } from "../../core/plugin/outputs.ts";
import { rounded } from "../../core/wording.ts";
import { useCall } from "../api.ts";
import { Figure } from "../charts/Figure.tsx";
import { RoseChart } from "../charts/RoseChart.tsx";
import { chartPlot } from "../charts/plots.ts";
import { siteName } from "../map/Pane.tsx";
import { useProject, useStore } from "../store.ts";

type Series = Record<string, number[]>;

/** Adds whole turns so that the line never leaps across the chart, and the band stays round it. */
function unwound(series: Series, angles: AngleConvention): Series {
  const period = periodOf(angles);
  const near = (value: number, to: number, round = Math.round): number =>
    value + period * round((to - value) / period);
  const mean: number[] = [];
  for (const value of series.mean) mean.push(near(value, mean.findLast(Number.isFinite) ?? value));
  const beside = (name: string, round?: (x: number) => number): number[] =>
    series[name]?.map((value, k) => near(value, mean[k], round));
  const SLACK = 1e-6;
  return {
    mean,
    lower: beside("lower", (x) => Math.floor(x + SLACK)),
    upper: beside("upper", (x) => Math.ceil(x - SLACK)),
    observed: beside("observed"),
  };
}

function curvesOf({ value, mean, lower, upper, observed }: Series, x: number[]): Curve[] {
  if (value) return [{ name: "Value", x, y: value }];
  const estimate = { name: "Estimate and 95 % band", x, y: mean, lower, upper };
  return observed ? [estimate, { name: "Observed", x, y: observed, dots: true }] : [estimate];
}

export function SitePanel({ name }: { name: string }): ReactNode {
  const project = useProject();
  const { site, time, variable: index } = useStore();
  const layout = useCall("layout", { project, name }).data;
  const drawing = useCall("drawing", { project, name }).data;
  const variable = layout?.variables[index];
  const at = variable && site !== undefined ? { project, name, site } : undefined;
  const series = useCall("series", at && { ...at, variable: index }).data;
  const counts = useCall("rose", variable?.angles && at && { ...at, time }, { keep: true }).data;
  if (!variable || !drawing) return null;
  if (site === undefined || !series)
    return (
      <Text size="sm" c="dimmed">
        Click the map to see one place's values.
      </Text>
    );

  const labels = variable.constant ? [""] : layout.times;
  const now = Object.fromEntries(
    Object.entries(series).map(([key, values]) => [key, values[variable.constant ? 0 : time]]),
  );
  const steps = [...labels.keys()];
  const curves = curvesOf(variable.angles ? unwound(series, variable.angles) : series, steps);
  return (
    <Card withBorder p="xs" component="section" aria-label="Selected place">
      <Title order={3} size="h6">
        {siteName(drawing, site)}
      </Title>
      <Text size="sm">
        {labels[0] && `${labels[time]}: `}
        <b>{rounded(now.mean ?? now.value, 4)}</b>
        {now.sd > 1e-9 * Math.abs(now.mean) &&
          ` (95 %: ${rounded(now.lower, 4)} to ${rounded(now.upper, 4)})`}
        {"observed" in now &&
          (Number.isNaN(now.observed)
            ? ", not observed"
            : `, observed ${rounded(now.observed, 4)}`)}
      </Text>
      {labels.length > 1 && (
        <Figure
          label={`Series of ${variable.label}`}
          define={(width) =>
            chartPlot(
              { xLabel: "time", yLabel: variable.label, curves },
              width,
              { labels, values: Float64Array.from(steps) },
              time,
            )
          }
        />
      )}
      {counts && variable.angles && (
        <RoseChart
          rose={{ name: "A new observation here", counts }}
          angles={variable.angles}
          size={190}
        />
      )}
    </Card>
  );
}
