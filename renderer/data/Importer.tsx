// Previews each waiting file, with what Moraine made of it, before it goes into the project.
import { Alert, Box, Group as Row, Loader, Stack, Text, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";
import type { Map as MapLibre } from "maplibre-gl";
import { type ReactNode, useState } from "react";
import type { ImportSettings } from "../../main/service/types.ts";
import { DialogForm } from "../DialogForm.tsx";
import { call, useCall } from "../api.ts";
import { NumberTable } from "../charts/NumberTable.tsx";
import { Pane } from "../map/Pane.tsx";
import { showWhenDone, update, useProject, useStore } from "../store.ts";
import { ImportSettingsFields } from "./ImportSettingsFields.tsx";
import { type Group, nextGroup } from "./groups.ts";
import { pathsOf } from "./transfer.ts";

const TYPING_MS = 400;
const TYPES = { integer: "whole", real: "number", text: "text" };
const identities = new WeakMap<File, string>();

function identityOf(file: File): string {
  if (!identities.has(file)) identities.set(file, crypto.randomUUID());
  return identities.get(file)!;
}

export function Importer(): ReactNode {
  const group = nextGroup(useStore((state) => state.files));
  return group && <ImportForm key={identityOf(group.main[0])} group={group} />;
}

function ImportForm({ group: { main, others, name: usualName } }: { group: Group }): ReactNode {
  const project = useProject();
  const files = [...main, ...others];
  const [name, setName] = useState(usualName);
  const [given, setGiven] = useState<ImportSettings>({});
  const [settled] = useDebouncedValue(given, TYPING_MS);
  const [linked] = useState(() => new Set<MapLibre>());
  const paths = useQuery({
    queryKey: ["paths", files.map(identityOf)],
    queryFn: () => pathsOf(files),
  });
  const file = paths.data?.slice(0, main.length);
  const {
    data: preview,
    error,
    isFetching,
  } = useCall("previewImport", file && { file, ...settled }, { keep: true });
  const content = preview?.content;
  const problem = (paths.error ?? error)?.message ?? preview?.problem;
  const pass = (): void =>
    update((state) => ({ files: state.files.filter((each) => !files.includes(each)) }));
  async function add(): Promise<void> {
    const chosen = (
      file ?? (await paths.refetch({ cancelRefetch: false, throwOnError: true })).data!
    ).slice(0, main.length);
    await showWhenDone(name, call("importFile", { project, file: chosen, name, ...given }));
    pass();
  }
  const title = `Add ${main[0].name}${main.length > 1 ? ` and ${main.length - 1} more` : ""}`;

  return (
    <DialogForm title={title} action="Import" size="980px" onSubmit={add} onClose={pass}>
      <Row gap="xs" mih={22}>
        <Text size="sm" fw={600}>
          {content?.about ?? (problem ? "It cannot be read this way." : "Reading…")}
        </Text>
        {(isFetching || paths.isFetching) && <Loader size="xs" />}
      </Row>
      {problem && (
        <Alert color="yellow" p="xs">
          {problem}
        </Alert>
      )}
      {content && (
        <Row align="start" wrap="nowrap">
          <Stack gap={4} flex={1} miw={0}>
            <NumberTable
              columns={content.fields.map((field) => field.name)}
              rows={[
                content.fields.map(({ type }) => `(${TYPES[type]})`),
                ...content.rows.map((row) => row.map((cell) => String(cell ?? ""))),
              ]}
            />
            {content.notes.map((note) => (
              <Text key={note} size="xs">
                {note}
              </Text>
            ))}
          </Stack>
          {content.drawing && (
            <Box w={320} h={230} display="flex" flex="none">
              <Pane
                key={String(content.drawing.box) + JSON.stringify(preview.settings)}
                title="Where it lies"
                drawing={content.drawing}
                linked={linked}
              />
            </Box>
          )}
        </Row>
      )}
      {preview && (
        <ImportSettingsFields given={given} preview={preview} onChange={setGiven}>
          <TextInput
            size="xs"
            label="Layer name"
            required
            value={name}
            onChange={(event) => setName(event.target.value)}
          />
        </ImportSettingsFields>
      )}
    </DialogForm>
  );
}
