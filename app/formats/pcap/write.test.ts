import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { UserError } from '../../../protocols/kit/errors.ts';
import { hex, readAll, scratchFile } from '../../../tests/support/formats.ts';
import { testWith } from '../../../tests/support/peers.ts';
import { PcapngWriter, WiresharkWriter } from '../index.ts';

const bytes = (text) => new Uint8Array(hex(text));
const INFO = {
  startedAt: 1772615702100,
  directed: true,
  source: 'COM3',
  protocol: 'modbus-rtu',
  options: { strict: true },
};
const READS = [
  { time: 0.25, dir: 'tx', bytes: bytes('01 03 00 10 00 02 C5 CE') },
  { time: 0.281001, dir: 'rx', bytes: bytes('01 03 04') },
  { time: 5, dir: 'rx', bytes: bytes(''), gap: 'Unplugged' },
  { time: 86400.5, dir: 'rx', bytes: bytes('00 2A 01 00 DA 6B') },
];
const ANNOTATIONS = [{ dir: 'rx', offset: 4, comment: 'Überlauf?', marked: true }];
const saved = () => new PcapngWriter(INFO, { annotations: ANNOTATIONS }).write(READS);

function tshark(file, fields, flags = []) {
  const columns = fields.split(' ').flatMap((field) => ['-e', field]);
  const text = execFileSync('tshark', ['-r', scratchFile(file), ...flags, '-T', 'fields', ...columns], {
    stdio: 'pipe',
  });
  return String(text)
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => line.split('\t'));
}

test('a saved capture opens as it was', async () => {
  expect(await readAll(saved())).toMatchObject({ info: INFO, reads: READS, annotations: ANNOTATIONS, warnings: [] });
  expect((await readAll(saved(), { swap: true })).annotations[0].dir).toBe('tx');
});

testWith('tshark')('tshark shows its times, directions and comments, and counts only the reads', () => {
  expect(tshark(saved(), 'frame.time_epoch frame.packet_flags_direction data.data frame.comment')).toEqual([
    ['1772615702.350000000', '0x00000002', '010300100002c5ce', ''],
    ['1772615702.381001000', '0x00000001', '010304', ''],
    ['1772615707.100000000', '0x00000001', '', 'Buslens: gap: Unplugged'],
    ['1772702102.600000000', '0x00000001', '002a0100da6b', 'Überlauf?,Buslens: marked'],
  ]);
});

test('in a live file the last info and annotations win, from the moment it is opened', async () => {
  const writer = new PcapngWriter(INFO, { live: true });
  const many = Array.from({ length: 5000 }, (_, offset) => ({ dir: 'tx', offset, comment: 'é€' }));
  const info = { directed: false, startedAt: INFO.startedAt, protocol: 'esp3' };
  const file = [
    writer.write(READS),
    writer.update({ annotations: ANNOTATIONS }),
    writer.update({ annotations: many }),
    writer.update({ info }),
  ];
  const capture = await readAll(Buffer.concat(file));
  expect([capture.info, capture.annotations, capture.reads]).toEqual([info, many, READS]);
});

test('a file cut anywhere opens up to the cut, with a warning', async () => {
  const writer = new PcapngWriter(INFO);
  const blocks = [writer.write([]), ...READS.map((read) => writer.write([read]))];
  for (let whole = 1; whole < blocks.length; whole++) {
    for (let size = 1; size < blocks[whole].length; size++) {
      const { reads, warnings } = await readAll(
        Buffer.concat([...blocks.slice(0, whole), blocks[whole].subarray(0, size)]),
      );
      expect([reads, warnings]).toEqual([READS.slice(0, whole - 1), [expect.stringContaining('cut short')]]);
    }
  }
});

test('a change to any one byte gives at worst a clear error', async () => {
  for (let at = 0; at < saved().length; at++) {
    for (const byte of [0, 0x80, 0xff]) {
      const result = await readAll(saved().with(at, byte)).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(UserError);
    }
  }
});

test('a newer format is refused', async () => {
  const newer = Buffer.from(Buffer.from(saved()).toString('latin1').replace('"buslens":1', '"buslens":2'), 'latin1');
  await expect(readAll(newer)).rejects.toThrow('Update Buslens');
});

const FRAMES = [
  { time: 0, dir: 'tx', bytes: bytes('01 03 00 10 00 02 C5 CE'), summary: 'Read 2' },
  { time: 0.031, dir: 'rx', bytes: bytes('01 03 04 00 2A 01 00 DA 6B'), comment: 'Slow' },
  { time: 1, dir: 'rx', bytes: bytes('FF'), summary: 'Noise', plain: true },
];
const exported = (dissector) => new WiresharkWriter(INFO, { dissector, protocolName: 'Pump' }).write(FRAMES);

testWith('tshark')('stock tshark dissects the export', () => {
  expect(
    tshark(exported('mbrtu'), '_ws.col.Protocol modbus.regnum16 modbus.regval_uint16 frame.p2p_dir frame.comment'),
  ).toEqual([
    ['Modbus RTU', '', '', '0', ''],
    ['Modbus RTU', '16,17', '42,256', '1', 'Slow'],
    ['Pump', '', '', '1', 'Buslens: Noise'],
  ]);
  expect(tshark(exported(), '_ws.col.Protocol frame.comment')[0]).toEqual(['Pump', 'Buslens: Read 2']);
});

test('the export opens again, and its summaries are not taken for comments', async () => {
  const { reads, info, annotations } = await readAll(exported());
  expect(reads).toEqual(FRAMES.map(({ time, dir, bytes }) => ({ time, dir, bytes })));
  expect([info, annotations]).toEqual([INFO, [{ dir: 'rx', offset: 0, comment: 'Slow' }]]);
});
