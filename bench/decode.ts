// The command line beside tshark, on a million Modbus RTU frames; then on ten million.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findOnPath } from '../scripts/peers.mjs';
import { buslens, inScratch, measure, type Usage, usageColumns, verdict } from './measure.ts';
import { writeModbusPcap } from './modbus-pcap.ts';

const FRAMES = 1_000_000;
const ROUNDS = 5;

function compare(folder: string): void {
  const file = join(folder, 'modbus.pcap');
  const ofUnit3 = writeModbusPcap(file, FRAMES);
  const output = () => readFileSync(join(folder, 'out'), 'latin1');
  /** A fast wrong answer would be no result. */
  function checked(command: string[], count: () => number, expected: number): Usage {
    const usage = measure(folder, command, 1);
    if (count() !== expected) throw new Error(`${command.join(' ')} gave ${count()} rows, not ${expected}.`);
    return usage;
  }
  const lines = () => output().split('\n').length - 1;
  const decode = buslens('decode', file, '-p', 'modbus-rtu');
  const filter = [...decode, '-Y', 'unit == 3', '--count'];
  const tshark = ['tshark', '-r', file, '-d', 'rtacser.data,mbrtu', '-o', 'mbrtu.crc_verification:TRUE'];
  // The commands take turns, so that a machine whose speed drifts treats them alike.
  const rounds = Array.from({ length: ROUNDS }, () => [
    checked(decode, lines, FRAMES),
    checked(filter, () => Number(output()), ofUnit3),
    ...(findOnPath('tshark')
      ? [checked(tshark, lines, FRAMES), checked([...tshark, '-Y', 'mbrtu.unit_id == 3'], lines, ofUnit3)]
      : []),
  ]);
  const best = rounds[0].map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a.seconds - b.seconds)[0]);
  const [ours, theirs] = [0, 2].map((first) => ({ lines: best[first], count: best[first + 1] }));
  const table = { 'buslens decode': usageColumns(ours.lines), 'buslens decode -Y --count': usageColumns(ours.count) };

  if (theirs.lines) {
    console.table({ ...table, tshark: usageColumns(theirs.lines), 'tshark -Y': usageColumns(theirs.count) });
    verdict("summary lines, times tshark's speed", theirs.lines.seconds / ours.lines.seconds, { atLeast: 4 });
    verdict("filter and count, times tshark's speed", theirs.count.seconds / ours.count.seconds, { atLeast: 8 });
    verdict("summary lines, share of tshark's memory", ours.lines.megabytes / theirs.lines.megabytes, { atMost: 0.5 });
    verdict("filter and count, share of tshark's memory", ours.count.megabytes / theirs.count.megabytes, {
      atMost: 0.5,
    });
  } else {
    console.table(table);
    console.log('There is no comparison: it needs the Debian package tshark.');
  }

  const tenfold = writeModbusPcap(file, 10 * FRAMES);
  const large = { lines: measure(folder, decode, 1), count: checked(filter, () => Number(output()), tenfold) };
  verdict('ten million summary lines, times one million', large.lines.seconds / ours.lines.seconds, { atMost: 11 });
  verdict('ten million filtered, times one million', large.count.seconds / ours.count.seconds, { atMost: 11 });
  verdict('ten million, peak MB', Math.max(large.lines.megabytes, large.count.megabytes), { atMost: 1000 });
}

export const run = (): Promise<void> => inScratch(compare);
