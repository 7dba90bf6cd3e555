import { expect, test } from 'vitest';
import { buslens } from '../support/cli.ts';
import { answer, ask, textLog } from '../support/modbus-traffic.ts';

const input = textLog([ask(0, 1), answer(0.012, 1, 5), ask(1, 9), ask(3, 1), answer(3.02, 1, 5), ask(4, 1)]);
const stats = (flags, text = input) => buslens(['stats', '-', '-p', 'modbus-rtu', ...flags], { input: text });

test('stats prints tables, or one JSON object', async () => {
  const [text, json] = await Promise.all([stats([]), stats(['--json'])]);
  expect(text.stdout).toMatch(/^modbus-rtu: 6 rows, 46 bytes in 4.000 s/);
  expect(text.stdout).toMatch(/All requests +2 +1 +12.00 +12.00 +20.00 +20.00/);
  expect(text.stdout).toContain('within the time-out of 1 request.');
  expect(JSON.parse(json.stdout)).toMatchObject({
    protocol: 'modbus-rtu',
    rows: 6,
    errorRate: 0,
    requests: { answered: 2, noReply: 1, waiting: 1 },
    responseTime: { min: 0.012, max: 0.02, slowestRow: 5 },
  });
});

test('stats detects the protocol', async () => {
  const { stdout } = await buslens(['stats', 'fixtures/captures/jetcat.log', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ protocol: 'jetcat', statuses: { 'bad-checksum': 1 } });
});

test('stats of nothing are zeros', async () => {
  const { code, stdout } = await stats(['--json'], '');
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { rows: 0, seconds: 0, errorRate: 0, messages: [] }]);
});
