import {
  defineProtocol,
  type Device,
  type Frame,
  type Protocol,
  summaryOf,
  toHex,
  UserError,
  type Values,
} from '../../protocols/kit/index.ts';
import type { Recording } from './recording.ts';

const without = (values: Values, names: string[]) =>
  Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name)));

/**
 * The recording's protocol, with a simulated device that answers each request as the recorded device did. A request
 * that was recorded several times gets its answers in turn. One that never was gets none, and `onUnknown` is told.
 */
export function answeringFrom(recording: Recording, onUnknown: (notice: string) => void): Protocol {
  const { protocol, rows } = recording;
  const { echo = [] } = protocol.pairing;
  // Request ids and sequence numbers differ from one run to the next.
  const counters = [...echo, ...(protocol.spec.duties ?? []).map(({ name }) => name)];
  const exactly = (frame: Frame) => toHex(frame.wire, '');
  const loosely = (frame: Frame) =>
    frame.status === 'ok'
      ? `${frame.message?.name} ${JSON.stringify(without(frame.values, counters))}`
      : exactly(frame);

  const requests = new Map<string, number[]>();
  let answered = false;
  for (const n of recording.sentBy('tx')) {
    const frame = rows.frame(n);
    answered ||= recording.sideOf(Math.min(n + 1, recording.count)) === 'rx';
    for (const key of new Set([exactly(frame), loosely(frame)])) {
      if (!requests.get(key)?.push(n)) requests.set(key, [n]);
    }
  }
  if (!answered)
    throw new UserError(`The recording holds no ${protocol.id} request with an answer. Check the protocol.`);

  /** The device first said something else, and gave its reply when the host next spoke, as on a polled bus. */
  const isDeferred = (n: number) => {
    const next = recording.following(n);
    return next.some(({ request }) => !request) && !next.some(({ request }) => request?.n === n);
  };

  /** `owed` gets the parts of a reply that wait for their time, each as the function that sends it at once. */
  function answer(device: Device, request: Frame, n: number, owed: Set<() => void>): void {
    if (!rows.answeredBy(n) || isDeferred(n)) {
      for (const { time, wire, request: asked } of recording.following(n)) {
        if (asked && !isDeferred(asked.n)) continue;
        const cancel = device.after(Math.max(0, time - rows.time(n)) * 1000, say);
        function say(): void {
          cancel();
          owed.delete(say);
          device.sendBytes(wire);
        }
        if (rows.answeredBy(n) || asked) owed.add(say);
      }
      return;
    }
    const recorded = rows.frame(n).values;
    const changed = echo.filter((name) => JSON.stringify(request.values[name]) !== JSON.stringify(recorded[name]));
    for (const { message, values, wire, status } of recording.answers(n)) {
      if (changed.length > 0 && message && status === 'ok') device.send(message, without(values, changed), request);
      else device.sendBytes(wire);
    }
  }

  return defineProtocol({
    ...protocol.spec,
    simulate(device) {
      const turns = new Map<number[], number>();
      const owed = new Set<() => void>();
      let latest = 0;
      device.onOther((request) => {
        if (request.status === 'noise') return;
        const known = requests.get(exactly(request)) ?? requests.get(loosely(request));
        if (!known) return onUnknown(`Not in the recording: ${request.message?.name ?? ''} ${summaryOf(request)}`);
        const turn = turns.get(known) ?? 0;
        turns.set(known, turn + 1);
        const inTurn = known[turn % known.length];
        // What a poll brings depends on what was asked before it.
        latest = rows.answeredBy(inTurn) ? inTurn : (known.find((n) => n > latest) ?? inTurn);
        // A host may poll sooner than the recorded one did, and the rest of a reply must not overtake its start.
        for (const say of owed) say();
        answer(device, request, latest, owed);
      });
    },
  });
}
