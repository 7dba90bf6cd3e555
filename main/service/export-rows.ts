import type { Saved } from '../../app/api/files.ts';
import type { ExportRequest } from '../../app/api/rows.ts';
import type { Capture } from '../../app/capture/capture.ts';
import { RowList } from '../../app/capture/row-list.ts';
import { type ExportFormat, exportFrames } from '../../app/export/frames.ts';
import { writePcapng, writeTextLog } from '../../app/formats/index.ts';
import { type Content, safeWrite } from '../files/safe-write.ts';
import type { CaptureTab } from './capture-tab.ts';
import type { Context } from './context.ts';
import type { Task } from './tasks.ts';

const ENDINGS: Record<ExportFormat, string> = {
  pcapng: '-export.pcapng',
  wireshark: '-wireshark.pcapng',
  log: '-export.log',
  jsonl: '.jsonl',
  csv: '.csv',
  bin: '-export.bin',
};
const ROWS_AT_ONCE = 64;

/** Every read that is here now, at a pace that leaves the service free. */
export async function* pacedReads({ reads }: Capture, task: Task) {
  const { count } = reads;
  let done = 0;
  for (const batch of reads.batches()) {
    yield batch;
    await task.pace((done += batch.length) / count);
  }
}

function contentOf(capture: Capture, { format, rows: which, columns }: ExportRequest, task: Task): Content {
  const { protocol, rows } = capture;
  const [info, annotations] = [{ ...capture.info }, capture.notes.all()];
  const list = which === 'all' ? new RowList(rows) : capture.list;
  const whole = typeof which === 'string';
  // Where no row is left out, these formats keep the reads as they came.
  if (whole && !list.filter && format === 'pcapng') return writePcapng(info, pacedReads(capture, task), annotations);
  if (whole && !list.filter && format === 'log') return writeTextLog(info, pacedReads(capture, task));

  const [from, to] = whole ? [0, list.length] : list.placesOf(which);
  async function* batches() {
    for (let at = from; at < to; at += ROWS_AT_ONCE) {
      yield list.slice(at, Math.min(at + ROWS_AT_ONCE, to)).map((n) => rows.frame(n));
      await task.pace((at - from) / (to - from));
    }
  }
  return exportFrames(format, { protocol, info, annotations, columns, batches: batches() });
}

/** A cancelled export leaves no file, and an older one of that name stays. */
export async function exportRows({ host }: Context, tab: CaptureTab, request: ExportRequest): Promise<Saved> {
  const saved = await tab.tasks.run('Exporting', (task) =>
    host.save(tab.fileStem + ENDINGS[request.format], async (path) => {
      await task.until(() => !tab.busy);
      await safeWrite(path, contentOf(tab.capture, request, task));
    }),
  );
  return saved ?? {};
}
