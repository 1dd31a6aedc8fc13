import { expect, test } from "vitest";
import { labelAt, positionOf, stepInWords, timeAxis } from "../../../main/data/time.ts";

test.each([
  [["2007", "2008", "2010"], "year", [0, 1, 3], "2011"],
  [["0.1", "0.2", "0.3"], "step", [0, 1, 2], "0.4"],
  [["2006Q3", "2006Q4"], "quarter", [0, 1], "2007Q1"],
  [["2000-11", "2000-12"], "month", [0, 1], "2001-01"],
  [["2000-01-15", "2000-02-15", "2000-03-15"], "month", [0, 1, 2], "2000-04-15"],
  [["2023-11-30", "2023-12-31", "2024-01-31"], "month", [0, 1, 2], "2024-02-29"],
  [["2021-02-28", "2021-03-28"], "month", [0, 1], "2021-04-28"],
  [["2020-W52", "2020-W53"], "week", [0, 1], "2021-W01"],
  [["2024-02-27", "2024-02-28"], "day", [0, 1], "2024-02-29"],
  [["2010-04-05T18:00", "2010-04-05T21:00"], "3 hours", [0, 1], "2010-04-06T00:00"],
  [["2021-03-28T01:00+01:00", "2021-03-28T03:00+02:00"], "hour", [0, 1], "2021-03-28T02:00Z"],
  [["20060730", "20060731", "20060801"], "day", [0, 1, 2], "20060802"],
  [["200611", "200612", "200701"], "month", [0, 1, 2], "200702"],
  [["2006073118", "2006080100"], "6 hours", [0, 1], "2006080106"],
  [["200612", "200613"], "step", [0, 1], "200614"],
  [["2006-07-01"], "day", [0], "2006-07-02"],
])("%j steps by %s", (labels, step, positions, next) => {
  const axis = timeAxis(labels, String);
  expect(stepInWords(axis)).toBe(step);
  expect(labels.map((label) => positionOf(axis, label))).toEqual(positions);
  expect(labelAt(axis, positions.at(-1) + 1)).toBe(next);
});

test("what is not a time is named", () => {
  expect(() => timeAxis(["2023-02-29"], String)).toThrow(/2023-02-29 is not a time/);
  expect(() => timeAxis(["2023-02-01", "7"], String)).toThrow(/7 is a number among dates/);
});
