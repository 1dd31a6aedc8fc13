// Imports the waiting files one by one, and asks only when one is refused.
import { Alert, Autocomplete, Select, SimpleGrid, TextInput } from "@mantine/core";
import { type ReactNode, useEffect, useState } from "react";
import type { ImportSettings } from "../../main/service/types.ts";
import { DialogForm } from "../DialogForm.tsx";
import { call } from "../api.ts";
import { showWhenDone, update, useProject, useStore } from "../store.ts";
import { pathOf } from "./transfer.ts";

type Settings = ImportSettings & { name: string };

const SIDECAR = /\.(dbf|shx|prj|cpg|sbn|sbx|qix|qmd|tfw|xml)$/i;
const stemOf = (file: File): string => file.name.replace(/(\.\w+\.aux|\.shp(?=\.))?\.\w+$/i, "");

/** The next file to import, followed by the files that belong with it. */
function nextGroup(files: File[]): File[] {
  const first = files.find((file) => !SIDECAR.test(file.name)) ?? files[0];
  return [
    first,
    ...files.filter(
      (file) => file !== first && SIDECAR.test(file.name) && stemOf(file) === stemOf(first),
    ),
  ];
}

async function importGroup(project: string, group: File[], settings: Settings): Promise<void> {
  const file = await pathOf(group);
  await showWhenDone(settings.name, call("importFile", { project, file, ...settings }));
  pass(group);
}

function pass(group: File[]): void {
  update((state) => ({ files: state.files.filter((file) => !group.includes(file)) }));
}

export function Importer(): ReactNode {
  const project = useProject();
  const next = useStore((state) => nextGroup(state.files)[0]) as File | undefined;
  const [refusal, setRefusal] = useState<{ group: File[]; message: string }>();
  useEffect(() => {
    if (!next) return;
    const group = nextGroup(useStore.getState().files);
    importGroup(project, group, { name: stemOf(next) }).catch((error: Error) =>
      error.name === "Cancelled" ? pass(group) : setRefusal({ group, message: error.message }),
    );
  }, [project, next]);
  return refusal && refusal.group[0] === next && <Retry key={next.name} {...refusal} />;
}

function Retry({ group, message }: { group: File[]; message: string }): ReactNode {
  const project = useProject();
  const [settings, setSettings] = useState<Settings>({ name: stemOf(group[0]) });
  const set = (key: keyof Settings) => (value: string | null) =>
    setSettings({ ...settings, [key]: value || undefined });
  const text = (key: keyof Settings, label: string): ReactNode => (
    <TextInput
      label={label}
      value={settings[key] ?? ""}
      onChange={(event) => set(key)(event.target.value)}
    />
  );
  return (
    <DialogForm
      title={`${group[0].name} was not imported`}
      action="Try again"
      onSubmit={() => importGroup(project, group, settings)}
      onClose={() => pass(group)}
    >
      <Alert color="yellow">{message}</Alert>
      <SimpleGrid cols={2} verticalSpacing="xs">
        {text("name", "Layer name")}
        <Autocomplete
          label="Coordinate system"
          placeholder="EPSG:27700"
          data={["EPSG:4326", "local", "local-km"]}
          value={settings.crs ?? ""}
          onChange={set("crs")}
        />
        {text("x", "Column of longitude or x")}
        {text("y", "Column of latitude or y")}
        <Autocomplete
          label="Text encoding"
          data={[
            "utf-8",
            "windows-1252",
            "windows-1250",
            "windows-1251",
            "gbk",
            "big5",
            "shift_jis",
          ]}
          value={settings.encoding ?? ""}
          onChange={set("encoding")}
        />
        {text("variable", "Band, or shapefile in the zip")}
        <Select
          label="Decimal mark"
          data={["point", "comma"]}
          value={settings.decimal ?? null}
          onChange={set("decimal")}
        />
        <Select
          label="01/02/2024 is"
          data={[
            { value: "dmy", label: "1 February" },
            { value: "mdy", label: "2 January" },
          ]}
          value={settings.dates ?? null}
          onChange={set("dates")}
        />
      </SimpleGrid>
    </DialogForm>
  );
}
