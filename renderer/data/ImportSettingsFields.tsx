// A box for each guess that applies to the file. It shows the guess until the user overrules it.
import {
  Autocomplete,
  Checkbox,
  MultiSelect,
  NumberInput,
  Select,
  SimpleGrid,
  TagsInput,
} from "@mantine/core";
import type { ReactNode } from "react";
import type { ImportSettings, Preview } from "../../main/service/types.ts";

const ENCODINGS = [
  "utf-8",
  "windows-1252",
  "windows-1250",
  "windows-1251",
  "gbk",
  "big5",
  "shift_jis",
];
const PARTS = { member: "File inside", layer: "Layer or sheet", variable: "Variable" } as const;
const DATES = [
  { value: "dmy", label: "1 February" },
  { value: "mdy", label: "2 January" },
];

interface Props {
  given: ImportSettings;
  preview: Preview;
  onChange(given: ImportSettings): void;
  children: ReactNode;
}

export function ImportSettingsFields({
  given,
  preview: { settings, choices, content, problem },
  onChange,
  children,
}: Props): ReactNode {
  const set = (key: keyof ImportSettings) => (value: unknown) =>
    onChange({ ...given, [key]: value === "" || value === null ? undefined : value });
  const said = [problem, ...(content?.notes ?? [])].join(" ");
  /** Whether the reader used it, the user set it, or a message points to its flag. */
  const applies = (key: keyof ImportSettings): boolean =>
    settings[key] !== undefined ||
    given[key] !== undefined ||
    new RegExp(`--(no-)?${key}\\b`).test(said);
  const isTable = settings.header !== undefined;
  const fields = content?.fields.map((field) => field.name) ?? [];
  const text = (
    key: "crs" | "x" | "y" | "encoding" | "delimiter",
    label: string,
    data: string[],
  ): ReactNode => (
    <Autocomplete
      size="xs"
      label={label}
      placeholder={settings[key] ?? "None"}
      data={data}
      value={given[key] ?? ""}
      onChange={set(key)}
    />
  );
  const number = (key: "header" | "century", label: string, usual: string): ReactNode => (
    <NumberInput
      size="xs"
      label={label}
      placeholder={usual}
      hideControls
      allowDecimal={false}
      allowNegative={false}
      value={given[key] ?? ""}
      onChange={(value) => set(key)(Number(value) || "")}
    />
  );
  const columns = (key: "text" | "serials", label: string): ReactNode => (
    <MultiSelect
      size="xs"
      label={label}
      data={[...new Set([...fields, ...(given[key] ?? [])])]}
      value={given[key] ?? []}
      onChange={(names) => set(key)(names.length > 0 ? names : null)}
    />
  );
  return (
    <SimpleGrid cols={4} spacing="xs" verticalSpacing={6} className="guesses">
      {children}
      {(Object.keys(PARTS) as (keyof typeof PARTS)[]).map(
        (part) =>
          choices[part] && (
            <Select
              key={part}
              size="xs"
              label={PARTS[part]}
              placeholder="Choose"
              data={choices[part]}
              value={given[part] ?? settings[part] ?? null}
              onChange={set(part)}
            />
          ),
      )}
      {(isTable || applies("crs")) &&
        text("crs", "Coordinate system", ["EPSG:4326", "local", "local-km"])}
      {isTable && text("x", "Longitude or x", fields)}
      {isTable && text("y", "Latitude or y", fields)}
      {applies("encoding") && text("encoding", "Text encoding", ENCODINGS)}
      {applies("delimiter") && text("delimiter", "Separator", [",", ";", "tab", "|", "space"])}
      {(isTable || applies("header")) &&
        number("header", "Header on line", String(settings.header ?? ""))}
      {isTable && (
        <Select
          size="xs"
          label="Decimal mark"
          placeholder={settings.decimal ?? "point"}
          data={["point", "comma"]}
          value={given.decimal ?? null}
          onChange={set("decimal")}
        />
      )}
      {applies("dates") && (
        <Select
          size="xs"
          label="01/02/2024 is"
          placeholder="Choose"
          data={DATES}
          value={given.dates ?? null}
          onChange={set("dates")}
        />
      )}
      {applies("century") && number("century", "Century of short years", "The past")}
      {isTable && (
        <TagsInput
          size="xs"
          label="More codes for missing"
          value={given.missing ?? []}
          onChange={set("missing")}
        />
      )}
      {isTable && columns("text", "Keep as text")}
      {isTable && columns("serials", "Spreadsheet day numbers")}
      {applies("wide") && (
        <Checkbox
          size="xs"
          mt={26}
          label="Reshape to a row for each time"
          checked={Boolean(given.wide)}
          onChange={(event) => set("wide")(event.target.checked)}
        />
      )}
      {Boolean(given.wide) && (
        <TagsInput
          size="xs"
          label="Reshape only"
          placeholder="All"
          value={Array.isArray(given.wide) ? given.wide : []}
          onChange={(stems) => set("wide")(stems.length === 0 || stems)}
        />
      )}
      {applies("repair") && (
        <Checkbox
          size="xs"
          mt={26}
          label="Repair shapes"
          checked={given.repair ?? true}
          onChange={(event) => set("repair")(event.target.checked)}
        />
      )}
    </SimpleGrid>
  );
}
