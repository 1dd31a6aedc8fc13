import { Table } from "@mantine/core";
import type { ReactNode } from "react";
import { rounded } from "../../core/wording.ts";

export function NumberTable({
  columns,
  rows,
}: {
  columns: string[];
  rows: unknown[][];
}): ReactNode {
  const isProse = columns.map((_, column) =>
    rows.some((row) => typeof row[column] === "string" && /\p{L}{3}/u.test(row[column])),
  );
  const classOf = (column: number): string | undefined => (isProse[column] ? "words" : undefined);
  return (
    <Table.ScrollContainer minWidth={0} type="native">
      <Table className="numbers" horizontalSpacing={5} verticalSpacing={3}>
        <Table.Thead>
          <Table.Tr>
            {columns.map((column, k) => (
              <Table.Th key={k} className={classOf(k)}>
                {column}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row, index) => (
            <Table.Tr key={index}>
              {row.map((cell, k) => (
                <Table.Td key={k} className={classOf(k)}>
                  {typeof cell === "number"
                    ? rounded(cell, Math.abs(cell) >= 100 ? 4 : 3)
                    : String(cell ?? "")}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Table.ScrollContainer>
  );
}
