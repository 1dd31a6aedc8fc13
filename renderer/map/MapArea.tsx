import { Button, Checkbox, Group, Popover, Select, Stack, Switch } from "@mantine/core";
import type { Map as MapLibre } from "maplibre-gl";
import { type ReactNode, useMemo, useState } from "react";
import { isClock } from "../../core/circular/convention.ts";
import type { MapOutput } from "../../core/plugin/outputs.ts";
import type { Drawing } from "../../main/service/types.ts";
import { useCall } from "../api.ts";
import { update, useProject, useStore } from "../store.ts";
import { Legend } from "./Legend.tsx";
import { Pane } from "./Pane.tsx";
import { TimeSlider } from "./TimeSlider.tsx";
import { useBand } from "./band.ts";
import { isDirection } from "./colours.ts";
import { arrows, outputMarks, paletteOf } from "./marks.ts";

const STATISTICS: Record<string, string> = {
  value: "Value",
  mean: "Estimate",
  sd: "Uncertainty (sd)",
  lower: "Lower 95 % limit",
  upper: "Upper 95 % limit",
  pred_lower: "New observation, lower",
  pred_upper: "New observation, upper",
  exceedance: "Chance of exceeding",
  positive: "Chance it is above zero",
  circular_variance: "Circular variance",
  observed: "Observed",
  crps: "Held-out error (CRPS)",
};

export function MapArea({
  name,
  drawing,
  isRun,
}: {
  name: string;
  drawing: Drawing;
  isRun: boolean;
}): ReactNode {
  const project = useProject();
  const state = useStore();
  const layout = useCall("layout", { project, name }).data;
  const run = useCall("outputs", isRun && { project, name }).data;
  const [linked] = useState(() => new Set<MapLibre>());
  const [wantsPair, setWantsPair] = useState(true);
  const [view, setView] = useState<Drawing["box"]>();
  const isLarge = drawing.type === "image" && drawing.overview !== undefined;
  const wanted =
    useCall("drawing", view && { project, name, view }, { keep: true }).data ?? drawing;
  const variable = layout?.variables[state.variable];
  const statistic = state.statistic ?? variable?.statistics[0];
  const hasUncertainty = variable?.statistics.includes("sd") ?? false;
  const isPaired = wantsPair && hasUncertainty && statistic !== "sd";
  const main = useBand(name, wanted, variable, statistic);
  const spread = useBand(name, wanted, variable, isPaired && "sd");
  const angles =
    variable?.angles && !isClock(variable.angles) && isDirection(statistic!)
      ? variable.angles
      : undefined;
  const lower = useBand(
    name,
    wanted,
    variable,
    angles && statistic === "mean" && "lower",
    false,
  ).values;
  const upper = useBand(
    name,
    wanted,
    variable,
    angles && statistic === "mean" && "upper",
    false,
  ).values;

  const overlays = useMemo(
    () => run?.outputs.filter((output): output is MapOutput => output.type === "map") ?? [],
    [run],
  );
  const shown = useMemo(() => {
    const usual = variable
      ? overlays.filter(({ mark }) => mark === "points" || mark === "links")
      : overlays.slice(0, 1);
    return state.overlays ? overlays.filter(({ title }) => state.overlays!.includes(title)) : usual;
  }, [overlays, state.overlays, variable]);
  const marks = useMemo(
    () => [
      ...(angles && main.values
        ? [arrows(main.detail.anchors, angles, main.values, lower, upper)]
        : []),
      ...shown.flatMap((output) => outputMarks(output, run?.angles)),
    ],
    [angles, main.values, lower, upper, shown, run, main.detail],
  );
  if (!layout) return null;

  const wording = (key: string): string =>
    key === "exceedance" ? `${STATISTICS[key]} ${layout.threshold}` : (STATISTICS[key] ?? key);
  const titleOf = (key?: string): string =>
    !variable || !key
      ? name
      : key === "value"
        ? variable.label
        : `${wording(key)}: ${variable.label}`;
  const legends = [
    ...shown
      .filter(({ mark }) => mark === "points" || mark === "links")
      .map(({ title, mark }) => (
        <div key={title}>
          <b style={{ color: "#e03131" }}>{mark === "points" ? "◆" : "━"}</b> {title}
        </div>
      )),
    ...(main.palette ? [<Legend key="" title={titleOf(statistic)} palette={main.palette} />] : []),
    ...shown.flatMap((output) =>
      output.mark === "values"
        ? [<Legend key={output.title} title={output.label} palette={paletteOf(output)} />]
        : [],
    ),
  ];
  const [west, south, east, north] = drawing.box;
  const isWide =
    (east - west) * Math.cos(((south + north) * Math.PI) / 360) > 1.1 * (north - south);
  return (
    <>
      <Group px="sm" py={6} gap="xs" mih={42}>
        {variable && (
          <Select
            size="xs"
            w={190}
            aria-label="Variable"
            allowDeselect={false}
            comboboxProps={{ width: 320, position: "bottom-start" }}
            data={layout.variables.map(({ label }, k) => ({ value: String(k), label }))}
            value={String(state.variable)}
            onChange={(k) => update({ variable: Number(k), statistic: undefined })}
          />
        )}
        {hasUncertainty && (
          <>
            <Select
              size="xs"
              w={190}
              aria-label="Statistic"
              allowDeselect={false}
              data={variable!.statistics.map((value) => ({ value, label: wording(value) }))}
              value={statistic}
              onChange={(value) => update({ statistic: value! })}
            />
            <Switch
              size="xs"
              label="Uncertainty map"
              checked={wantsPair}
              onChange={() => setWantsPair(!wantsPair)}
            />
          </>
        )}
        {overlays.length > 0 && (
          <Popover shadow="md">
            <Popover.Target>
              <Button size="xs" variant="default" ml="auto">
                Overlays
              </Button>
            </Popover.Target>
            <Popover.Dropdown maw={380}>
              <Checkbox.Group
                value={shown.map(({ title }) => title)}
                onChange={(titles) => update({ overlays: titles })}
              >
                <Stack gap="xs">
                  {overlays.map(({ title, note }) => (
                    <Checkbox key={title} value={title} label={title} description={note} />
                  ))}
                </Stack>
              </Checkbox.Group>
            </Popover.Dropdown>
          </Popover>
        )}
      </Group>
      <div className="panes" style={{ flexDirection: isWide ? "column" : "row" }}>
        <Pane
          title={titleOf(statistic)}
          drawing={drawing}
          values={main.values}
          palette={main.palette}
          detail={main.detail}
          onView={isLarge ? setView : undefined}
          marks={marks}
          linked={linked}
        >
          {legends.length > 0 && legends}
        </Pane>
        {isPaired && (
          <Pane title={titleOf("sd")} drawing={drawing} {...spread} linked={linked}>
            {spread.palette && <Legend title={titleOf("sd")} palette={spread.palette} />}
          </Pane>
        )}
      </div>
      {layout.times.length > 1 && !variable?.constant && <TimeSlider times={layout.times} />}
    </>
  );
}
