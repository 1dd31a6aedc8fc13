import { ActionIcon, Group, Slider, Text } from "@mantine/core";
import { type ReactNode, useEffect, useState } from "react";
import { update, useStore } from "../store.ts";

const FRAME_MS = 600;

export function TimeSlider({ times }: { times: string[] }): ReactNode {
  const time = useStore((state) => state.time);
  const [isPlaying, setPlaying] = useState(false);
  useEffect(() => {
    if (!isPlaying) return undefined;
    const timer = setInterval(
      () => update((state) => ({ time: (state.time + 1) % times.length })),
      FRAME_MS,
    );
    return () => clearInterval(timer);
  }, [isPlaying, times.length]);
  return (
    <Group px="sm" py={8} wrap="nowrap">
      <ActionIcon
        variant="default"
        aria-label={isPlaying ? "Pause" : "Play"}
        onClick={() => setPlaying(!isPlaying)}
      >
        <svg width={12} viewBox="0 0 12 12" aria-hidden>
          <path d={isPlaying ? "M1 0h4v12H1zM7 0h4v12H7z" : "M1 0l11 6-11 6z"} />
        </svg>
      </ActionIcon>
      <Slider
        flex={1}
        min={0}
        max={times.length - 1}
        value={time}
        label={null}
        thumbLabel="Time"
        marks={times.length <= 40 ? times.map((_, value) => ({ value })) : undefined}
        onChange={(value) => update({ time: value })}
      />
      <Text fw={600} size="sm" style={{ fontVariantNumeric: "tabular-nums" }} data-testid="time">
        {times[time]}
      </Text>
    </Group>
  );
}
