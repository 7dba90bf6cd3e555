import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fromHex } from '../../protocols/kit/bytes.ts';
import { scratch } from '../../tests/support/cli.ts';
import { connect } from '../../tests/support/connection.ts';
import { testWith } from '../../tests/support/peers.ts';
import { cable, farEnd } from '../../tests/support/pty.ts';

const withCable = testWith('socat');
const termios = (path) => execFileSync('stty', ['-a', '-F', path], { encoding: 'utf8' });

withCable('a request is recorded before its reply, in buffers of their own', async () => {
  const { a, b } = await cable();
  const device = await farEnd(b);
  device.port.on('data', () => device.write('06'));
  const { connection, reads, story } = await connect('port', [a]);
  expect(await connection.send(fromHex('05'))).toBe(reads[0]);
  await expect.poll(story).toEqual(['tx 05', 'rx 06']);
  expect(reads[1].time).toBeGreaterThan(reads[0].time);
  expect(reads[1].bytes.buffer.byteLength).toBe(1);
});

withCable("the driver gets the user's line settings over the protocol's", async () => {
  const { a } = await cable();
  const link = { serial: { baud: 57600, stopBits: 1 } };
  await connect('port', [a], { link, settings: { stopBits: 2, flow: 'xon-xoff', reset: false } });
  for (const word of ['57600', 'cstopb', 'ixon', 'ixoff', '-hupcl']) expect(termios(a).split(/\s/)).toContain(word);
});

withCable('a port without DTR and RTS warns and still works, at any baud rate', async () => {
  const { a, b } = await cable();
  const device = await farEnd(b);
  const { connection, notices } = await connect('port', [a], { settings: { dtr: false, baud: 250000, settleMs: 20 } });
  expect(notices).toEqual([expect.stringMatching(/Cannot set DTR and RTS/)]);
  await connection.send(fromHex('01'));
  await expect.poll(device.received).toBe('01');
});

withCable('a cable pulled while the event loop is busy is noticed, marked and reopened', async () => {
  const { a, b, plug, unplug } = await cable();
  const { connection, status, story, reads } = await connect('port', [a]);
  const device = await farEnd(b);
  await device.write('01');
  await expect.poll(story).toEqual(['rx 01']);
  await device.close();

  // Blocking in the handler of a read makes the library's next read meet the dead port, which is when it spins.
  let pulled;
  reads.push = (read) => {
    delete reads.push;
    pulled = unplug();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
    return reads.push(read);
  };
  writeFileSync(b, fromHex('02'));
  await expect.poll(status).toBe('reconnecting');
  await expect(connection.send(fromHex('FF'))).rejects.toThrow(/disconnected.*nothing was sent/);

  await pulled;
  await plug();
  await expect.poll(status).toBe('open');
  await (await farEnd(b)).write('03');
  await expect.poll(story).toEqual(['rx 01', 'rx 02', 'gap', 'rx 03']);
});

withCable('listen only cannot transmit, not even XOFF', async () => {
  const { a, b } = await cable();
  const device = await farEnd(b);
  const { connection, story, notices } = await connect('listen', [a], { settings: { flow: 'xon-xoff' } });
  await expect(connection.send(fromHex('01'))).rejects.toThrow(/only listens/);
  await expect(connection.setSignals({ dtr: true, rts: true })).rejects.toThrow(/only listens/);
  await device.write('13');
  await expect.poll(story).toEqual(['rx 13']);
  expect(termios(a)).toContain('-ixoff');
  expect([device.received(), notices]).toEqual(['', []]);
});

withCable('two taps become one conversation', async () => {
  const [hostWire, deviceWire] = [await cable(), await cable()];
  const { connection, story } = await connect('taps', [hostWire.a, deviceWire.a]);
  await (await farEnd(hostWire.b)).write('01');
  await expect.poll(story).toEqual(['tx 01']);
  await (await farEnd(deviceWire.b)).write('02');
  await expect.poll(story).toEqual(['tx 01', 'rx 02']);
  expect(connection.directed).toBe(true);
  await expect(connection.send(fromHex('01'))).rejects.toThrow(/only listens/);
});

withCable('a write to a stalled port times out, and reading goes on meanwhile', async () => {
  const { a, b } = await cable();
  const device = await farEnd(b);
  const { connection, heard, status } = await connect('port', [a], { settings: { baud: 921600, flow: 'xon-xoff' } });
  await device.write('13 01'); // XOFF
  await expect.poll(() => heard('rx')).toBe('01');
  const stuck = connection.send(new Uint8Array(100_000)).catch((error) => error.message);
  for (const expected of ['01 02', '01 02 02']) {
    await device.write('02');
    await expect.poll(() => heard('rx'), { interval: 5 }).toBe(expected);
  }
  expect(await stuck).toMatch(/timed out.*flow control/);
  await expect.poll(status).toBe('open');
  expect(device.received()).toBe('');
});

withCable('a busy port says so, and a failed second port lets go of the first', async () => {
  const { a } = await cable();
  await expect(connect('taps', [`${a}-missing`, a])).rejects.toThrow(/no such port.*buslens ports/);
  await connect('port', [a]);
  await expect(connect('port', [a])).rejects.toThrow(/busy. Close the program/);
});

test.skipIf(process.platform === 'win32')('a plain file is not taken for a port', async () => {
  const file = join(scratch(), 'capture.log');
  writeFileSync(file, 'kept');
  await expect(connect('port', [file])).rejects.toThrow(/not a serial port.*buslens decode/);
  expect(readFileSync(file, 'utf8')).toBe('kept');
});
