/** The cell of a row, by its column's heading. */
export type TableColumns<Row> = Record<string, (row: Row) => string>;

/** Prints a Markdown table, unless it has no rows. */
export function printTable<Row>(title: string, rows: readonly Row[], columns: TableColumns<Row>): void {
  if (rows.length === 0) return;
  const headings = Object.keys(columns);
  const lines = [
    headings,
    headings.map((_, index) => (index === 0 ? '---' : '--:')),
    ...rows.map((row) => Object.values(columns).map((cell) => cell(row))),
  ];
  console.log(`\n### ${title}\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
}

export function digits(value: number): string {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

export function ratio(value: number): string {
  return `${value.toFixed(value >= 10 ? 0 : 2)}×`;
}
