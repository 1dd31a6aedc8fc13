import {
  Button,
  Card,
  Container,
  Group,
  NavLink,
  SimpleGrid,
  Stack,
  Text,
  Title,
} from "@mantine/core";
import type { ReactNode } from "react";
import { call, useCall } from "../api.ts";
import icon from "../icon.svg";
import { fileName, openProject, report, update } from "../store.ts";
import { askForProject } from "./ProjectDialogs.tsx";

async function openExample(model: string): Promise<void> {
  const { project, spec } = await call("example", { model });
  await openProject(project);
  update({ dialog: { type: "model", model, spec } });
}

export function Start(): ReactNode {
  const recent = useCall("home", {}).data?.recent ?? [];
  const models = useCall("models", {}).data ?? [];
  return (
    <Container component="main" size="lg" py="xl">
      <Stack gap="lg">
        <Group justify="space-between">
          <Group>
            <img src={icon} alt="" width={52} />
            <div>
              <Title order={1} size="h2">
                Moraine
              </Title>
              <Text c="dimmed">
                Maps with honest uncertainty. Start a project, or drop your files here.
              </Text>
            </div>
          </Group>
          <Group gap="xs">
            <Button onClick={() => askForProject("new")}>New project</Button>
            <Button variant="default" onClick={() => askForProject("open")}>
              Open a project
            </Button>
          </Group>
        </Group>
        {recent.length > 0 && (
          <section>
            <Title order={2} size="h5">
              Recent projects
            </Title>
            <SimpleGrid cols={2} spacing={0}>
              {recent.map((path) => (
                <NavLink
                  key={path}
                  component="button"
                  label={fileName(path)}
                  description={path}
                  noWrap
                  onClick={() => openProject(path).catch(report)}
                />
              ))}
            </SimpleGrid>
          </section>
        )}
        <section>
          <Title order={2} size="h5" mb="xs">
            Try an example
          </Title>
          <SimpleGrid cols={3}>
            {models.map(({ id, question, example }) => (
              <Card
                key={id}
                component="button"
                withBorder
                ta="left"
                style={{ cursor: "pointer" }}
                onClick={() => openExample(id).catch(report)}
              >
                <Text span fw={600}>
                  {example.title}
                </Text>
                <Text span size="sm" c="cyan.9">
                  {question}
                </Text>
                <Text span size="xs" c="dimmed" mt={6}>
                  {example.about}
                </Text>
              </Card>
            ))}
          </SimpleGrid>
        </section>
      </Stack>
    </Container>
  );
}
