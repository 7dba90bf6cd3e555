import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromHex, toHex } from '../../protocols/kit/bytes.ts';
import { scratch } from './cli.ts';

// A vendor usage page with one input and one output report of 64 bytes, not numbered.
const REPORT_DESCRIPTOR = fromHex('06 00 FF 09 01 A1 01 75 08 95 40 15 00 26 FF 00 09 02 81 02 09 03 91 02 C0');

const record = (path, lines) => [`P: ${path}`, ...lines, ''].join('\n');
const attributes = (values) => Object.entries(values).map(([name, value]) => `A: ${name}=${value}`);

/** umockdev writes a control character as ^ and a letter, and ^ itself as ^`. A leading space would be skipped. */
const escape = (bytes) =>
  Buffer.from([...bytes].flatMap((byte) => (byte < 32 ? [94, byte + 64] : byte === 94 ? [94, 96] : [byte])));

/**
 * The command that runs a program beside an emulated USB HID device. `dialogue` lists what the device expects,
 * `['w', bytes]`, and what it then says, `['r', bytes]`. Without one, the device is listed but cannot be opened.
 */
export function withHidDevice({ vendor, product, name }, dialogue = undefined) {
  const usb = '/devices/platform/bench/usb3/3-2';
  const hidName = `0003:${vendor}:${product}.0007`.toUpperCase();
  const hid = `${usb}/3-2:1.0/${hidName}`;
  const classes = (prefix, code) => ({
    [`${prefix}Class`]: code,
    [`${prefix}SubClass`]: '00',
    [`${prefix}Protocol`]: '00',
  });
  const files = {
    devices: [
      record(`${hid}/hidraw/hidraw7`, [
        ...(dialogue ? ['N: hidraw7'] : []),
        'E: SUBSYSTEM=hidraw',
        'E: DEVNAME=/dev/hidraw7',
        'A: dev=243:7',
        `L: device=../../../${hidName}`,
      ]),
      record(hid, [
        'E: SUBSYSTEM=hid',
        `E: HID_ID=0003:0000${vendor}:0000${product}`,
        `E: HID_NAME=${name}`,
        'E: HID_UNIQ=B7',
        `H: report_descriptor=${toHex(REPORT_DESCRIPTOR, '')}`,
      ]),
      record(`${usb}/3-2:1.0`, [
        'E: SUBSYSTEM=usb',
        'E: DEVTYPE=usb_interface',
        ...attributes({ bInterfaceNumber: '00', ...classes('bInterface', '03') }),
      ]),
      record(usb, [
        'E: SUBSYSTEM=usb',
        'E: DEVTYPE=usb_device',
        ...attributes({
          idVendor: vendor,
          idProduct: product,
          manufacturer: 'Bench',
          product: name,
          bcdDevice: '0001',
        }),
        ...attributes({ busnum: 3, devnum: 5, devpath: 2, version: ' 1.10', speed: 12, bMaxPacketSize0: 8 }),
        ...attributes(classes('bDevice', '00')),
      ]),
    ].join('\n'),
    ioctl: `@DEV /dev/hidraw7\nHIDIOCGRDESCSIZE 0 ${toHex([REPORT_DESCRIPTOR.length, 0, 0, 0], '')}\n`,
    script: Buffer.concat(
      (dialogue ?? []).flatMap(([step, bytes]) => [Buffer.from(`${step} 0 `), escape(bytes), Buffer.from('\n')]),
    ),
  };
  const folder = scratch();
  for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);
  const talk = ['-i', `/dev/hidraw7=${join(folder, 'ioctl')}`, '-s', `/dev/hidraw7=${join(folder, 'script')}`];
  return ['umockdev-run', '-d', join(folder, 'devices'), ...(dialogue ? talk : []), '--'];
}
