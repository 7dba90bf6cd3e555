import { onTestFinished } from 'vitest';
import { Connection } from '../../main/live/connection.ts';
import { concat, toHex } from '../../protocols/kit/bytes.ts';

/** An open connection, with all that it has reported. */
export async function connect(mode, ports, { settings = {}, ...options } = {}) {
  const [reads, notices] = [[], []];
  const connection = new Connection(
    { mode, ports, settings },
    { ...options, onRead: (read) => reads.push(read), onNotice: (text) => notices.push(text) },
  );
  onTestFinished(() => connection.close());
  await connection.open();
  return {
    connection,
    reads,
    notices,
    status: () => connection.states.map((state) => state.status).join(' '),
    heard: (dir) => toHex(concat(reads.filter((read) => read.dir === dir).map((read) => read.bytes))),
    story: () => reads.map((read) => (read.gap ? 'gap' : `${read.dir} ${toHex(read.bytes)}`)),
  };
}
