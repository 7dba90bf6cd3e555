import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openCapture } from '../../main/files/open-capture.ts';
import { toHex } from '../../protocols/kit/bytes.ts';

/** Opens text or bytes and reads them to the end. `lines` has one `seconds direction hex` for each read. */
export async function readAll(content, options?) {
  const capture = await openCapture({ name: 'sample', bytes: Buffer.from(content) }, options);
  const reads = [];
  for await (const batch of capture.batches) reads.push(...batch);
  return { ...capture, reads, lines: reads.map((read) => `${read.time} ${read.dir} ${read.gap ?? toHex(read.bytes)}`) };
}

/** A folder that is removed after the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'buslens-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(content) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** A classic pcap whose packets are a second apart. */
export function pcapOf(linkType, packets) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const records = packets.flatMap((packet, i) => [words(1_700_000_000 + i, 0, packet.length, packet.length), packet]);
  return Buffer.concat([words(0xa1b2c3d4, 0x40002, 0, 0, 65535, linkType), ...records]);
}
