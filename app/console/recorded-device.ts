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

  function answer(device: Device, request: Frame, n: number): void {
    if (!rows.answeredBy(n)) {
      for (const { time, wire } of recording.following(n).filter((frame) => !frame.request)) {
        device.after(Math.max(0, time - rows.time(n)) * 1000, () => device.sendBytes(wire));
      }
      return;
    }
    const renumbered = echo.some((name) => request.values[name] !== rows.frame(n).values[name]);
    for (const { message, values, wire, status } of recording.answers(n)) {
      if (renumbered && message && status === 'ok') device.send(message, without(values, echo), request);
      else device.sendBytes(wire);
    }
  }

  return defineProtocol({
    ...protocol.spec,
    simulate(device) {
      const turns = new Map<number[], number>();
      device.onOther((request) => {
        if (request.status === 'noise') return;
        const known = requests.get(exactly(request)) ?? requests.get(loosely(request));
        if (!known) return onUnknown(`Not in the recording: ${request.message?.name ?? ''} ${summaryOf(request)}`);
        const turn = turns.get(known) ?? 0;
        turns.set(known, turn + 1);
        answer(device, request, known[turn % known.length]);
      });
    },
  });
}
