import { fromHex } from '../../protocols/kit/bytes.ts';
import { UsageError } from '../../protocols/kit/errors.ts';
import { openCapture, type OpenedCapture } from '../files/open-capture.ts';
import type { InputFlags } from './input-flags.ts';
import { tell } from './output.ts';

/** Formats that say what they are, so that naming them would be noise. */
const OBVIOUS = ['pcap', 'pcapng', 'text-log'];

/** Opens FILE, `-` or the bytes of `--hex`. Warnings go to standard error as its batches are read. */
export async function openInput(
  file: string | undefined,
  flags: InputFlags,
  { blocking = false } = {},
): Promise<OpenedCapture> {
  const { hex, format, conversation, swap, dir } = flags;
  if (hex !== undefined && file !== undefined && file !== '-')
    throw new UsageError('Give a FILE or --hex, not both. Put quotes around bytes with spaces, as in --hex "01 03".');
  if (hex === undefined && file === undefined)
    throw new UsageError('Give a FILE, - for standard input, or --hex BYTES.');
  const opened =
    hex === undefined
      ? await openCapture(file!, { format, conversation, swap, dir, blocking })
      : await openCapture({ name: '--hex', bytes: fromHex(hex) }, { format: 'raw', dir });
  if (hex === undefined && !format && opened.size !== 0 && !OBVIOUS.includes(opened.format.id)) {
    tell(`Read as ${opened.format.name} (--format ${opened.format.id}).`);
  }

  const { batches, warnings } = opened;
  async function* telling() {
    let told = 0;
    const tellNew = () =>
      warnings.slice(told, (told = warnings.length)).forEach((warning) => tell(`warning: ${warning}`));
    for await (const batch of batches) {
      yield batch;
      tellNew();
    }
    tellNew();
  }
  opened.batches = telling();
  return opened;
}
