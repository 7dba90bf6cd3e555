import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defineProtocol, fixedSize, literal, message } from '../../protocols/kit/index.ts';
import { captureOf, extend, gap } from '../../tests/support/analysis.ts';
import { answer, ask, rtu } from '../../tests/support/modbus-traffic.ts';
import { Durations } from './durations.ts';
import { work } from '../work/job.ts';
import { Tally } from './stats.ts';

function statsOf(tally) {
  work(tally, Infinity);
  expect(tally.progress).toBeUndefined();
  return tally.stats();
}
const requestsOf = (reads, protocol = undefined) => statsOf(new Tally(captureOf(reads, protocol))).requests;
const damaged = (read) => ({
  ...read,
  bytes: read.bytes.map((byte, i) => (i === read.bytes.length - 1 ? ~byte : byte)),
});

test('counts rows by message and status, and times the replies', () => {
  const reads = [10, 40, 20, 30].flatMap((ms, i) => [ask(i, 1), answer(i + ms / 1000, 1, 7)]);
  const capture = captureOf([...reads, ask(4, 1), damaged(answer(4.05, 1, 7))]);
  capture.end();
  capture.work(Infinity);
  const stats = statsOf(new Tally(capture));
  expect(stats).toMatchObject({ rows: 10, bytes: 75, seconds: 4.05, errorRate: 0.1 });
  expect(stats.statuses).toMatchObject({ ok: 9, 'bad-checksum': 1 });
  expect(stats.messages.map(({ rows, bytes, errors }) => [rows, bytes, errors])).toEqual([
    [5, 40, 0],
    [5, 35, 1],
  ]);
  expect(stats.messages[0].responseTime).toEqual({
    count: 5,
    min: 0.01,
    median: 0.03,
    p95: 0.05,
    max: 0.05,
    slowestRow: 10,
  });
});

test('a request waits, is lost after its time-out, and is found again by a late reply', () => {
  const capture = captureOf([ask(0, 1), answer(0.01, 1, 0), ask(1, 1)]);
  const tally = new Tally(capture);
  capture.tick(1.5);
  expect(statsOf(tally).requests).toMatchObject({ answered: 1, waiting: 1, noReply: 0 });
  capture.tick(5);
  expect(statsOf(tally).requests).toMatchObject({ answered: 1, waiting: 0, noReply: 1 });
  expect([1, 2, 3].filter((n) => tally.isOfKind(n, { only: 'noReply' }))).toEqual([3]);
  extend(capture, [answer(6, 1, 0)]);
  expect(statsOf(tally).requests).toMatchObject({ answered: 2, waiting: 0, noReply: 0 });
  expect(statsOf(tally).messages[0]).toMatchObject({ noReply: 0, responseTime: { max: 5 } });
});

test('broadcasts, damaged requests and requests cut off by a gap are not lost', () => {
  const broadcast = { time: 0, dir: 'tx', bytes: rtu(0, 6, 0, 1, 0, 2) };
  const reads = [broadcast, damaged(ask(2, 1)), ask(4, 2), ask(8, 3), gap(8.1), ask(20, 1), answer(20.1, 1, 0)];
  expect(requestsOf(reads)).toMatchObject({ answered: 1, waiting: 0, noReply: 1 });
});

test('an exception is a reply and no error', () => {
  const stats = statsOf(new Tally(captureOf([ask(0, 1), { time: 3, dir: 'rx', bytes: rtu(1, 0x83, 2) }])));
  expect(stats).toMatchObject({ errorRate: 0, requests: { answered: 1, noReply: 0 } });
});

test('a request that only errors answer expects silence', () => {
  const set = message('Set', undefined, { code: literal([1]) }, { from: 'host', reply: [] });
  const protocol = defineProtocol({ id: 'quiet', framing: fixedSize(1), messages: [set] });
  const reads = [0, 5, 10].map((time) => ({ time, dir: 'tx', bytes: Uint8Array.of(1) }));
  const stats = statsOf(new Tally(captureOf(reads, protocol)));
  expect(stats).toMatchObject({ statuses: { ok: 3 }, requests: { waiting: 0, noReply: 0 } });
});

test('without times, a request is lost once another follows it', () => {
  expect(requestsOf([ask(0, 1), ask(0, 2), answer(0, 2, 0), ask(0, 3)])).toMatchObject({ noReply: 1, waiting: 1 });
});

test('throughput keeps every byte in its interval, however long the capture', () => {
  const { throughput } = statsOf(new Tally(captureOf([ask(100, 1), answer(100.2, 1, 0), ask(1100, 1)])));
  expect(throughput).toMatchObject({ start: 100, seconds: 64 });
  expect(throughput.intervals).toHaveLength(16);
  expect(throughput.intervals[0]).toEqual({ txBytes: 8, rxBytes: 7, rows: 2, errors: 0, firstRow: 1 });
  expect(throughput.intervals[15]).toMatchObject({ txBytes: 8, firstRow: 3 });
});

test('percentiles agree with sorting, to three digits', () => {
  const property = fc.property(
    fc.array(
      fc.integer({ min: 0, max: 2e9 }).chain((max) => fc.nat(max >> (max % 31))),
      { minLength: 1, size: 'large' },
    ),
    (micros) => {
      const durations = new Durations();
      micros.forEach((each, i) => durations.add(each / 1e6, i));
      const sorted = micros.toSorted((a, b) => a - b);
      for (const [key, share] of [
        ['median', 50],
        ['p95', 95],
      ]) {
        const exact = sorted[Math.ceil((sorted.length * share) / 100) - 1] / 1e6;
        expect(Math.abs(durations.spread()[key] - exact)).toBeLessThanOrEqual(exact * 0.0051);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});
