import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openCapture } from '../../main/files/open-capture.ts';
import { protocols } from '../../protocols/index.ts';
import { captureOf, extend } from '../../tests/support/analysis.ts';
import { answer } from '../../tests/support/modbus-traffic.ts';
import { DeviceHistory } from './device.ts';
import { work } from '../work/job.ts';
import { checkPanels } from './panels.ts';

const fact = (text) => ({ kind: 'facts', label: 'State', facts: [{ label: 'Sum', text }] });
const rowsOf = (count) => captureOf(Array.from({ length: count }, (_, i) => answer(i, 1, 0))).rows;

function pictureAt(history, row) {
  history.seek(row);
  work(history, Infinity);
  return history.picture();
}

test('jumping about replays only a few rows, also after the checkpoints were thinned', () => {
  let updates = 0;
  const view = { initial: 0, update: (sum, { n }) => (updates++, sum + n), show: (sum) => [fact(sum)] };
  const history = new DeviceHistory(view, rowsOf(140_000));
  expect(pictureAt(history, Infinity).row).toBe(140_000);
  for (const row of [1, 139_999, 70_001, 128, 131_073, 64, 65]) {
    updates = 0;
    expect(pictureAt(history, row).panels).toEqual([fact(String((row * (row + 1)) / 2))]);
    expect(updates).toBeLessThan(128);
  }
});

test('a view that throws loses one row and says so', () => {
  const update = (sum, { n }) => {
    if (n === 2) throw new Error('No such pixel.');
    return sum + n;
  };
  const history = new DeviceHistory({ initial: 0, update, show: (sum) => (sum ? [fact(sum)] : sum.a.b) }, rowsOf(3));
  expect(pictureAt(history, 3)).toMatchObject({
    panels: [fact('4')],
    problems: [expect.stringMatching(/row 2.*No such pixel/)],
  });
  expect(pictureAt(history, 1).problems).toEqual([]);
  expect(pictureAt(history, 0)).toMatchObject({ panels: [], problems: [expect.stringContaining('The view failed')] });
});

test('bad panels are named and left out, and the good ones stay', () => {
  const { panels, problems } = checkPanels([
    null,
    { kind: 'dial', label: 'A' },
    { kind: 'matrix', label: 'B', width: 0, colours: [] },
    { kind: 'pixels', label: 'C', colours: [0, 'red'] },
    { kind: 'pixels', label: 'D', colours: Array(1e9) },
    { kind: 'facts', label: {}, facts: [] },
    { kind: 'gauges', label: 'E', gauges: [{ label: 'Heat', value: NaN, min: 0, max: 1 }] },
  ]);
  expect(panels).toEqual([{ kind: 'gauges', label: 'E', gauges: [{ label: 'Heat', min: 0, max: 1 }] }]);
  expect(problems).toHaveLength(6);
  expect(problems[3]).toContain('Panel 4 cannot be drawn. colours.1');
  expect(checkPanels(undefined).problems).toHaveLength(1);
});

const viewed = protocols.filter(({ id, spec }) => spec.view && existsSync(`fixtures/captures/${id}.log`));
test.each(viewed.map((protocol) => [protocol.id, protocol]))(
  '%s can be drawn at every row, in any order',
  async (id, protocol) => {
    const capture = captureOf([], protocol);
    for await (const reads of (await openCapture(`fixtures/captures/${id}.log`)).batches) extend(capture, reads);
    const history = new DeviceHistory(protocol.spec.view, capture.rows);
    const forwards = Array.from({ length: capture.rows.count + 1 }, (_, row) => pictureAt(history, row));
    expect(forwards.flatMap(({ problems }) => problems)).toEqual([]);
    expect(forwards.at(-1).panels).not.toEqual(forwards[0].panels);
    for (const picture of forwards.toReversed()) expect(pictureAt(history, picture.row)).toEqual(picture);
  },
);
