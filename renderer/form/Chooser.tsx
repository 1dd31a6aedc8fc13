import { Badge, Group, Modal, NavLink, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { LayerInfo, ModelInfo } from "../../main/service/types.ts";
import { useCall } from "../api.ts";
import { closeDialog, update, useProject } from "../store.ts";

/** What the project lacks for this model, if anything. */
function lack({ roles }: ModelInfo, layers: LayerInfo[]): string | undefined {
  const has = (...kinds: string[]): boolean => layers.some((layer) => kinds.includes(layer.kind));
  if (roles.geometry === "areas" && !has("polygons", "raster")) return "Needs a layer of polygons.";
  return roles.geometry === "points" && !has("points", "polygons", "raster")
    ? "Needs a layer with positions."
    : undefined;
}

export function Chooser(): ReactNode {
  const project = useProject();
  const layers = useCall("layers", { project }).data ?? [];
  const questions = Map.groupBy(useCall("models", {}).data ?? [], (model) => model.question);
  const link = (model: ModelInfo, label: ReactNode): ReactNode => (
    <NavLink
      key={model.id}
      component="button"
      label={label}
      description={lack(model, layers) ?? model.description}
      disabled={lack(model, layers) !== undefined}
      onClick={() => update({ dialog: { type: "model", model: model.id } })}
    />
  );
  return (
    <Modal
      opened
      onClose={closeDialog}
      title={<b>What do you want to know?</b>}
      size="xl"
      closeButtonProps={{ "aria-label": "Close" }}
    >
      <Stack gap={0}>
        {[...questions].map(([question, models]) => {
          if (models.length === 1) return link(models[0], <b>{question}</b>);
          return (
            <div key={question}>
              <Text size="sm" fw={700} px="sm" pt="xs">
                {question}
              </Text>
              <Stack gap={0} pl="md">
                {models
                  .toSorted((a, b) => Number(b.recommended) - Number(a.recommended))
                  .map((model) =>
                    link(
                      model,
                      <Group component="span" gap="xs">
                        {model.title}
                        {model.recommended && (
                          <Badge component="span" size="xs">
                            recommended
                          </Badge>
                        )}
                      </Group>,
                    ),
                  )}
              </Stack>
            </div>
          );
        })}
      </Stack>
    </Modal>
  );
}
