import { Button, Card, Group, Progress, Stack, Text } from "@mantine/core";
import { type ReactNode, useEffect } from "react";
import type { ActivityStatus } from "../../main/service/types.ts";
import { call, refresh, useCall } from "../api.ts";
import { SERIES_COLOURS } from "../map/colours.ts";
import { report, useProject } from "../store.ts";

const POLL_MS = 400;

function timeLeft(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function Traces({ parts, traceLabel }: ActivityStatus): ReactNode {
  const all = parts.flatMap((part) => part.trace);
  const longest = Math.max(...parts.map((part) => part.trace.length));
  if (longest < 2) return null;
  const low = Math.min(...all);
  const span = Math.max(...all) - low || 1;
  return (
    <div>
      <svg viewBox="0 0 200 44" role="img" aria-label={`Each chain's ${traceLabel}`}>
        {parts.map(({ trace }, chain) => (
          <polyline
            key={chain}
            fill="none"
            stroke={SERIES_COLOURS[chain % SERIES_COLOURS.length]}
            points={trace
              .map((value, k) => `${(200 * k) / (longest - 1)},${42 - (40 * (value - low)) / span}`)
              .join(" ")}
          />
        ))}
      </svg>
      <Text size="xs" c="dimmed" lineClamp={2}>
        The lines should mingle: {traceLabel}
      </Text>
    </div>
  );
}

export function Activities(): ReactNode {
  const project = useProject();
  const activities =
    useCall("activities", {}, { everyMs: POLL_MS }).data?.filter(
      (activity) => activity.project === project,
    ) ?? [];
  const stages = activities.map(({ name, stage }) => `${name} ${stage}`).join();
  useEffect(() => void refresh(), [stages]);
  return activities.map((activity) => (
    <Card key={activity.id} withBorder m="xs" p="xs" role="status">
      <Stack gap={6}>
        <Group justify="space-between" wrap="nowrap" gap={4}>
          <Text size="sm" fw={600} truncate>
            {activity.name}
          </Text>
          <Button
            size="compact-xs"
            variant="default"
            flex="none"
            onClick={() => call("cancel", { id: activity.id }).catch(report)}
          >
            Cancel
          </Button>
        </Group>
        <Text size="xs">
          {activity.stage}
          {activity.secondsLeft !== undefined && `, about ${timeLeft(activity.secondsLeft)} left`}
        </Text>
        {activity.parts.map(({ fraction }, part) => (
          <Progress
            key={part}
            size="sm"
            aria-label={`Part ${part + 1}`}
            value={fraction > 0 ? 100 * fraction : 100}
            color={fraction > 0 ? SERIES_COLOURS[part % SERIES_COLOURS.length] : "gray.4"}
            animated={fraction === 0}
            transitionDuration={0}
          />
        ))}
        <Traces {...activity} />
      </Stack>
    </Card>
  ));
}
