import { onTestFinished, vi } from 'vitest';
import { rowOf } from '../../app/dissect/rows.ts';
import { Conversation, Dissector, encode, fromHex, fromLatin1, HostSession } from '../../protocols/kit/index.ts';
import { runSimulator, toHex } from '../../protocols/kit/index.ts';

/** Hex of some text, for the reads of text protocols. */
export const ascii = (text) => toHex(fromLatin1(text));

/** The frames of reads given as `['tx', '01 02']`, a millisecond apart unless a third item gives the time. */
export function framesOf(protocol, reads, { options = {}, directed = true } = {}) {
  const frames = [];
  const dissector = new Dissector(new Conversation(protocol, options, directed), (frame) => frames.push(frame));
  reads.forEach(([dir, bytes, time], i) =>
    dissector.push({ time: time ?? i / 1e3, dir, bytes: typeof bytes === 'string' ? fromHex(bytes) : bytes }),
  );
  dissector.flush();
  const crash = frames.find((frame) => frame.nodes && frame.error);
  if (crash) throw crash.error;
  return frames;
}

/** The same as rows, which is what `decode --json` prints. */
export const rowsOf = (protocol, reads, settings = undefined) =>
  framesOf(protocol, reads, settings).map((frame) => rowOf(protocol, frame));

/** `['ok 8', 'noise 1']` */
export const shapes = (rows) => rows.map(({ status, size }) => `${status} ${size}`);

export const flatten = (fields = []) => fields.flatMap((field) => [field, ...flatten(field.fields)]);
export const fieldOf = (row, name) => flatten(row.fields).find((field) => field.name === name);

export const hexOf = (protocol, message, values = {}, options = {}) =>
  toHex(encode(new Conversation(protocol, options), message, values));

/** A host wired to the protocol's simulated device, on fake timers. Duties run only if asked for. */
export function simulated(protocol, { options = {}, duties = false } = {}) {
  vi.useFakeTimers();
  const reads = [];
  const errors = [];
  const onError = (error) => errors.push(error);
  const record = (dir, bytes) => reads.push([dir, bytes, performance.now() / 1000]);
  const host = new HostSession(protocol, options, {
    onError,
    async write(bytes) {
      record('tx', bytes);
      device.receive(bytes);
    },
  });
  const device = runSimulator(protocol, options, {
    onError,
    write(bytes) {
      record('rx', bytes);
      queueMicrotask(() => host.receive(bytes));
    },
  });
  if (!duties) for (const { name } of protocol.spec.duties ?? []) host.switchDuty(name, false);
  onTestFinished(() => {
    device.stop();
    host.stopDuties();
    vi.useRealTimers();
  });

  /** Lets time pass, and returns the rows that began meanwhile. */
  async function during(work, ms) {
    const before = framesOf(protocol, reads, { options }).length;
    const done = work();
    done?.catch(() => {});
    await vi.advanceTimersByTimeAsync(ms);
    await done;
    if (errors.length > 0) throw errors[0];
    return framesOf(protocol, reads, { options })
      .slice(before)
      .map((frame) => rowOf(protocol, frame));
  }
  async function send(name, values) {
    const { bytes, errors: refused, unused } = await host.prepare(protocol.message(name), values);
    if (!bytes || unused.length > 0) throw new Error([...unused, ...refused].join('\n'));
    for await (const part of host.inParts(bytes)) await host.send(part);
  }
  return {
    host,
    /** Every read so far, as `[dir, bytes, seconds]`. */
    reads,
    wait: (ms) => during(() => undefined, ms),
    /** Sends, and returns the rows of the next `ms`, its own among them. */
    send: (name, values = {}, ms = 200) => during(() => send(name, values), ms),
    sendHex: (hex, ms = 200) => during(() => host.send(fromHex(hex)), ms),
    /** Sends, and returns the row that answers. */
    async ask(name, values = {}, ms = 200) {
      const rows = await during(() => send(name, values), ms);
      const request = rows.findLast((row) => row.dir === 'tx' && row.message === protocol.message(name).name);
      return rows.find((row) => row.replyTo === request.n);
    },
  };
}
