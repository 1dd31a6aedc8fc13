// Each output as an Observable Plot definition.
import * as Plot from "@observablehq/plot";
import type { Times } from "../../core/plugin/data.ts";
import type { ChartOutput, IntervalsOutput, MatrixOutput } from "../../core/plugin/outputs.ts";
import { INK, SERIES_COLOURS } from "../map/colours.ts";

const LETTER_PIXELS = 6.5;
const marginFor = (names: string[]): number =>
  Math.min(170, 14 + LETTER_PIXELS * Math.max(...names.map((name) => name.length)));

/** As many of the data's own labels as fit, evenly spaced. */
function timeAxis(
  { labels, values }: Pick<Times, "labels" | "values">,
  width: number,
): Plot.ScaleOptions {
  const room = Math.max(1, Math.floor((width - 60) / (16 + LETTER_PIXELS * labels[0].length)));
  const stride = Math.ceil(labels.length / room);
  const ticks = [...values].filter((_, k) => k % stride === Math.floor((stride - 1) / 2));
  return { label: null, ticks, tickFormat: (step: number) => labels[values.indexOf(step)] };
}

export function chartPlot(
  { xLabel, yLabel, curves }: Omit<ChartOutput, "type" | "title">,
  width: number,
  times: Pick<Times, "labels" | "values">,
  cursor?: number,
): Plot.PlotOptions {
  const marks = curves.flatMap(({ name, x, y, lower, upper, dots }): Plot.Markish[] => {
    const colour = (): string => name;
    const band = { x, y1: lower, y2: upper };
    if (dots || x.length === 1)
      return [
        lower && Plot.ruleX(x, { ...band, stroke: colour }),
        Plot.dot(x, { x, y, fill: colour, r: x.length > 200 ? 1.5 : 2.8 }),
      ];
    return [
      lower && Plot.areaY(x, { ...band, fill: colour, fillOpacity: 0.2 }),
      Plot.line(x, { x, y, z: null, stroke: colour }),
    ];
  });
  return {
    height: Math.min(260, Math.max(180, width / 2)),
    marginLeft: 48,
    marginTop: 24,
    marginBottom: xLabel === "time" ? 24 : 36,
    x: {
      inset: 6,
      ...(xLabel === "time"
        ? timeAxis(times, width)
        : { label: xLabel, labelArrow: false, labelAnchor: "center" }),
    },
    y: { label: yLabel, labelArrow: false, grid: true, nice: true },
    color: {
      domain: curves.map((curve) => curve.name),
      range: SERIES_COLOURS,
      legend: curves.length > 1,
    },
    marks: [
      cursor !== undefined && Plot.ruleX([cursor], { stroke: "#adb5bd", strokeDasharray: "3 3" }),
      ...marks,
    ].filter((mark) => mark !== false),
  };
}

export function intervalsPlot({ axisLabel, items }: IntervalsOutput): Plot.PlotOptions {
  const isCrowded = items.length > 60;
  const boxed = items.filter((item) => item.quartiles);
  const spansZero = items.some((item) => item.lower <= 0) && items.some((item) => item.upper >= 0);
  return {
    height:
      50 +
      Math.min(420, items.length * (items.length > 20 ? 11 : 20)) +
      (items.length > 38 && !isCrowded ? 11 * (items.length - 38) : 0),
    marginLeft: isCrowded ? 12 : marginFor(items.map((item) => item.name)),
    marginTop: 6,
    marginBottom: 36,
    x: {
      label: axisLabel,
      labelArrow: false,
      labelAnchor: "center",
      grid: true,
      nice: true,
      ticks: 3,
    },
    y: {
      label: null,
      domain: items.map((item) => item.name),
      axis: isCrowded ? null : "left",
      tickSize: 0,
    },
    marks: [
      spansZero ? Plot.ruleX([0], { stroke: "#868e96" }) : null,
      Plot.ruleY(items, { y: "name", x1: "lower", x2: "upper", stroke: INK }),
      Plot.ruleY(boxed, {
        y: "name",
        x1: (item) => item.quartiles[0],
        x2: (item) => item.quartiles[1],
        stroke: "#66b8c6",
        strokeWidth: isCrowded ? 1.5 : 7,
      }),
      Plot.dot(items, { y: "name", x: "centre", fill: INK, r: isCrowded ? 1 : 3 }),
    ],
  };
}

export function matrixPlot({ names, values }: MatrixOutput): Plot.PlotOptions {
  const cells = values.flatMap((row, i) =>
    row.map((value, j) => ({ x: names[j], y: names[i], value })),
  );
  return {
    height: 40 + Math.min(40, 320 / names.length) * names.length,
    marginLeft: marginFor(names),
    x: { label: null, domain: names, tickSize: 0 },
    y: { label: null, domain: names, tickSize: 0 },
    color: { scheme: "burd", domain: [-1, 1] },
    marks: [
      Plot.cell(cells, { x: "x", y: "y", fill: "value" }),
      names.length > 10
        ? null
        : Plot.text(cells, {
            x: "x",
            y: "y",
            text: (cell) => cell.value.toFixed(2),
            fill: (cell) => (Math.abs(cell.value) > 0.6 ? "white" : "black"),
          }),
    ],
  };
}
