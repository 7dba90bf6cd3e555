// An iProtoXi Micro on USB: how it turns messages into register accesses, and registers into messages.
import {
  type Cancel,
  concat,
  type Device,
  type Frame,
  fromLatin1,
  toHex,
  toLatin1,
  type Values,
} from '../kit/index.ts';
import { Board, ERRORS, FASTEST_MS, Refusal } from './board.ts';
import { dataOf, SCAN } from './data.ts';
import { beforeZero, fromLowFirst, lowFirst } from './hex.ts';
import { FORMATS, toSigned } from './instructions.ts';
import { type Place, placeOf } from './location.ts';
import * as aistin from './messages.ts';
import { MASTER, registersOf, versionText, VM } from './registers.ts';

const [NO_FRAME, COMMA, FORMAT_BITS] = [0x80, 0x40, 0x1f];
const USB = 2;
const VERSION_REGISTERS = [0x14, 0x08, 0x0c, 0x0e, 0x24];

function formatCodeOf({ format, comma, noFrame }: Values): number {
  const code = Object.entries(FORMATS).find(([, name]) => name === format)?.[0] ?? format ?? 0;
  return Number(code) | (comma ? COMMA : 0) | (noFrame ? NO_FRAME : 0);
}

/** The text for some data in a format; undefined for hex. */
function formatted(data: Uint8Array, code: number): string | undefined {
  const each = (size: number, number: (at: number) => number | string) =>
    Array.from({ length: Math.floor(data.length / size) }, (_, i) => number(i * size)).join(code & COMMA ? ',' : ' ');
  const float = (at: number) => toSigned(fromLowFirst(data, at, 3), 3) * 2 ** toSigned(data[at + 3], 1);
  const format = code & FORMAT_BITS;
  if (format === 0x00 || format === 0x03) return undefined;
  if (format === 0x02) return toLatin1(beforeZero(data));
  if (format === 0x0a) return each(2, (at) => fromLowFirst(data, at, 2));
  if (format === 0x0b) return each(2, (at) => toSigned(fromLowFirst(data, at, 2), 2));
  if (format === 0x12) return each(4, (at) => float(at).toFixed(4));
  throw new Refusal(ERRORS.badValue);
}

function readable(board: Board, { device, register }: Place): string {
  const { type, size = 1, slot } = registersOf(device).at(register) ?? {};
  if (type === 'devices') return toHex(board.devices, '');
  const isOpenEnded = type === 'ram' || type === 'program';
  const data = board.read(device, register, isOpenEnded ? 0xff : size);
  if (type === 'string' || type === 'ram') return toLatin1(beforeZero(data));
  if (type && type !== 'number') return toHex(data, '');
  const number = fromLowFirst(data, 0, size);
  if (slot?.name === 'datetime')
    return new Date(number * 1000).toISOString().slice(0, 19).replace('T', ' ').replaceAll(':', '.');
  return size === 2 && slot?.name.endsWith('Version') ? versionText(number) : String(number);
}

function bytesToStore(values: Values, { device, register }: Place): Uint8Array {
  const { type, slot, size = 0 } = registersOf(device).at(register) ?? {};
  const data = dataOf(values);
  if (typeof values.text !== 'string') return data;
  if (type === 'string') return concat([data.subarray(0, size - 1), [0]]);
  if (slot?.name !== 'datetime') return data;
  const date = /^(\d{4}-\d\d-\d\d) (\d\d)\.(\d\d)\.(\d\d)$/.exec(values.text);
  const seconds = date ? Date.parse(`${date[1]}T${date.slice(2).join(':')}Z`) / 1000 : NaN;
  if (!(seconds >= 0 && seconds < 2 ** 32)) throw new Refusal(ERRORS.badValue);
  return Uint8Array.from(lowFirst(seconds, 4));
}

export function simulate(link: Device): void {
  const board = new Board(link, (device, register, data, format) => output({ device, register }, data, format));
  const { master } = board;
  let receiver: unknown;
  let stopRepeating: Cancel | undefined;

  /** The optional fields that messageFields asks for. */
  function envelope(location: Values): Values {
    const fields = master.get('messageFields');
    const sender = readable(board, { device: MASTER, register: 0x14 }).replace(/[^\w.-]/g, '_');
    return { receiver, ...(fields & 2 && { sender }), ...(fields & 1 && location) };
  }

  function output(place: Values | Place, data: Uint8Array | string, format = 0): void {
    const text = typeof data === 'string' ? data : formatted(data, format);
    const hex = typeof data === 'string' ? '' : toHex(data, '');
    if (format & NO_FRAME) return link.sendBytes(fromLatin1((text ?? hex) + (format & COMMA ? '\n' : '')));
    const count = (text ?? data).length;
    const values = envelope({ ...place, count: count > 0xff ? 0 : count });
    const stamping = master.get('includeTimestamp');
    if (stamping & 1) Object.assign(values, { timestamp: master.get('usCounter'), timestampAfter: stamping >= 0x80 });
    // A string without a count would end at a quote or a line break.
    const safe = values.count ? text : text?.replace(/[^ -&(-~]/g, '?');
    link.send(aistin.data, text === undefined ? { ...values, data: hex } : { ...values, text: safe });
  }

  function answerRead(place: Place, values: Values, count: unknown): void {
    const answer = () => {
      const data = count ? board.read(place.device, place.register, Number(count)) : readable(board, place);
      output({ ...place, addressBits: values.addressBits }, data, formatCodeOf(values));
    };
    answer();
    const ms = aistin.intervalOf(values) / 1000;
    if (ms > 0) stopRepeating = link.every(Math.min(Math.max(ms, FASTEST_MS), 2 ** 31 - 1), answer);
  }

  function obey({ status, message, values }: Frame): void {
    if (status !== 'ok') throw new Refusal(ERRORS.syntax);
    if (message === aistin.read) answerRead(placeOf(values)!, values, values.count);
    if (message === aistin.scan) answerRead(SCAN, values, 0xff);
    if (message === aistin.version) {
      for (const register of VERSION_REGISTERS) answerRead({ device: MASTER, register }, {}, 0);
      answerRead(SCAN, {}, 0xff);
    }
    if (message !== aistin.write) return;
    const place = placeOf(values)!;
    board.write(place.device, place.register, bytesToStore(values, place));
    if (place.device === VM && place.register === 0x05) board.setOwner(String(values.sender ?? ''));
  }

  link.onOther((frame) => {
    if (frame.wire[0] !== 0x3e || frame.status === 'noise' || !(master.get('commChannels') & USB)) return;
    stopRepeating?.();
    if (frame.message?.code === 'A') return;
    const { sender, addressBits, device, register, count } = frame.values;
    const location = register === undefined ? {} : { addressBits, device, register, count: count ?? 0 };
    receiver = sender;
    try {
      obey(frame);
      if (master.get('positiveAck')) link.send(aistin.acknowledge, envelope(location));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      master.set({ latestErrorCode: error.code });
      link.send(aistin.refusal, { ...envelope(location), error: error.code });
    }
  });
}
