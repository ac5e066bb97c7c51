import type { FirstCallRow } from './index.js';

const SERIES = [
  { call: 'first', label: 'First call', colour: '#1f6feb' },
  { call: 'warm', label: 'Warm', colour: '#a5c8fa' },
] as const;

/** Where each label of the legend starts, from the left of the bars. */
const LEGEND_STARTS = [0, 100];
const WIDTH = 760;
const LEFT = 320;
const TOP = 72;
const ROW_HEIGHT = 38;
const BAR_HEIGHT = 13;

/** An SVG of each job's speed-up over its plain loop. */
export function drawChart(allRows: readonly FirstCallRow[], machine: string): string {
  const rows = allRows.filter(({ group }) => group === 'first');
  if (rows.length === 0) throw new Error("The chart needs the first calls: add the filter 'first'.");
  const speedUps = rows.map(({ timings }) =>
    SERIES.map(({ call }) => timings.loop[call] / timings['ordinary-auto'][call]),
  );
  const unit = (WIDTH - LEFT - 60) / Math.max(1, ...speedUps.flat());
  const bottom = TOP + rows.length * ROW_HEIGHT;
  const legend = SERIES.flatMap(({ label, colour }, index) => [
    bar(LEFT + LEGEND_STARTS[index], 42, 12, colour),
    text(LEFT + LEGEND_STARTS[index] + 18, 54, label),
  ]);
  const bars = rows.flatMap(({ title }, row) => [
    text(LEFT - 10, TOP + row * ROW_HEIGHT + BAR_HEIGHT + 5, title, 'text-anchor="end"'),
    ...speedUps[row].flatMap((speedUp, index) => {
      const y = TOP + row * ROW_HEIGHT + index * (BAR_HEIGHT + 1);
      const labelStart = LEFT + Math.max(speedUp, 1) * unit + 6;
      return [
        bar(LEFT, y, speedUp * unit, SERIES[index].colour),
        text(labelStart, y + 11, `${speedUp.toFixed(2)}×`),
      ];
    }),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 44}" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(
      16,
      26,
      'Speed-up over a hand-written loop, on ordinary arrays',
      'font-size="16" font-weight="bold"',
    ),
    ...legend,
    ...bars,
    `<path d="M${(LEFT + unit).toFixed(1)} ${TOP - 6}V${bottom}" stroke="#1f2328" stroke-dasharray="3 3"/>`,
    text(LEFT + unit, bottom + 14, 'the loop', 'text-anchor="middle"'),
    text(16, bottom + 34, machine, 'font-size="11" fill="#59636e"'),
    '</svg>\n',
  ].join('\n');
}

function bar(x: number, y: number, width: number, colour: string): string {
  return `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="${BAR_HEIGHT}" fill="${colour}"/>`;
}

function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${content}</text>`;
}
