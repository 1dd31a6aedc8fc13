import { Alert, Button, Group, Modal, Stack } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { closeDialog } from "./store.ts";

interface Props {
  title: string;
  /** The label of the button that does it. */
  action: string;
  size?: string;
  /** Its failure is shown in the form, which stays as it was. */
  onSubmit(): Promise<unknown>;
  onClose?(): void;
  children: ReactNode;
}

export function DialogForm({
  title,
  action,
  size = "lg",
  onSubmit,
  onClose = closeDialog,
  children,
}: Props): ReactNode {
  const { mutate, isPending, error } = useMutation({ mutationFn: onSubmit });
  return (
    <Modal
      opened
      onClose={onClose}
      title={<b>{title}</b>}
      size={size}
      closeOnClickOutside={false}
      closeButtonProps={{ "aria-label": "Close" }}
      styles={{ body: { paddingBottom: 0 } }}
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          mutate();
        }}
      >
        <Stack gap="sm">{children}</Stack>
        <Stack
          gap="xs"
          pos="sticky"
          bottom={0}
          py="sm"
          bg="var(--mantine-color-body)"
          style={{ zIndex: 2 }}
        >
          {error && (
            <Alert color="red" p="xs">
              {error.message}
            </Alert>
          )}
          <Group justify="end" gap="xs">
            <Button variant="default" onClick={onClose}>
              Cancel
            </Button>
            <Button type="submit" loading={isPending}>
              {action}
            </Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
