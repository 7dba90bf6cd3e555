// The hub's radio, with a call button and a light tower in its network.
import { type Cancel, type Device, fromLatin1, type Message, toHex, type Values } from '../kit/index.ts';
import { BROADCAST_MAC, BUTTON_MAC, COORDINATOR_MAC, TOWER_MAC } from './addressing.ts';
import * as florlink from './messages.ts';
import * as xbee from './xbee.ts';

const AIR_MS = 40;
const RETRY_MS = 1000;
const MOST_RETRIES = 3;
const FIRST_PRESS_MS = 500;
const PRESS_EVERY_MS = 12_000;
const ASSOCIATE_COMES_MS = 4000;
const HEARTBEAT_MS = 60_000;
const LONGEST_PAYLOAD = 255;

const textHex = (text: string) => toHex(fromLatin1(text));
const READ_ONLY = ['SH', 'SL', 'MY', 'VR', 'HV', 'AI', 'CH'];
const ACTIONS = ['AC', 'WR', 'NR', 'FR', 'ND'];

/** One XBee and its AT settings. */
class Radio {
  private settings: Map<string, string>;

  constructor(
    readonly mac: string,
    readonly network: number,
    readonly name: string,
    readonly deviceType: number,
    private readonly apiMode: number,
  ) {
    this.settings = this.defaults();
  }

  get(command: string): string | undefined {
    return this.settings.get(command);
  }

  run(typed: string, parameter: string): Values {
    const command = typed.toUpperCase();
    if (command === 'RE') this.settings = this.defaults();
    else if (ACTIONS.includes(command)) return {};
    else if (!this.settings.has(command)) return { commandStatus: 'Invalid command' };
    // A key can be written, but never read.
    else if (parameter === '') return { parameter: command === 'KY' ? '' : this.get(command) };
    else if (READ_ONLY.includes(command)) return { commandStatus: 'Error' };
    else if (parameter.length > (command === 'NI' ? 3 * 20 : this.get(command)!.length))
      return { commandStatus: 'Invalid parameter' };
    else
      this.settings.set(
        command,
        command === 'NI' ? parameter : this.get(command)!.replace(/\w/g, '0').slice(0, -parameter.length) + parameter,
      );
    return {};
  }

  /** Its answer to a node discovery: addresses, name, parent, type, status, profile and maker. */
  describe(): string {
    return `${this.get('MY')} ${this.mac} ${this.get('NI')} 00 FF FE ${toHex([this.deviceType])} 00 C1 05 10 1E`;
  }

  private defaults(): Map<string, string> {
    const zeros = (count: number) => toHex(new Uint8Array(count));
    const identity = {
      SH: this.mac.slice(0, 8),
      SL: this.mac.slice(8),
      MY: toHex([this.network >> 8, this.network & 0xff]),
      NI: textHex(this.name),
    };
    const network = { ID: zeros(8), CH: '0F', AI: '00', NJ: 'FE', EE: '00', KY: zeros(16) };
    return new Map(
      Object.entries({
        ...identity,
        ...network,
        VR: '10 0D',
        HV: '42 47',
        BD: '03',
        AP: toHex([this.apiMode]),
        AO: '00',
      }),
    );
  }
}

export function simulate(device: Device): void {
  const apiMode = Number(device.options.apiMode);
  const hub = new Radio('0013A20041A2B3A1', 0x0000, 'HUB', 0, apiMode);
  const button = new Radio(BUTTON_MAC, 0x5c21, 'BUTTON', 2, apiMode);
  const tower = new Radio(TOWER_MAC, 0x3e07, 'TOWER', 1, apiMode);
  let presses = 0;
  /** The message that the button repeats until it is acknowledged. */
  let pending: { message: Message; button: number; cancel: Cancel } | undefined;

  const addressed = ({ mac, network }: Values) =>
    [button, tower].filter(
      (node) => node.mac === mac || mac === BROADCAST_MAC || String(network).startsWith('broadcast'),
    );

  function say({ mac, network }: Radio, message: Message, values: Values): void {
    const frameType = hub.get('AO') === '00' ? 'Receive Packet' : 'Explicit Receive';
    const receiveOptions = mac === BUTTON_MAC ? ['Acknowledged', 'From an end device'] : ['Acknowledged'];
    device.send(message, { frameType, mac, network, receiveOptions, firmware: '1.23', try: 0, ...values });
  }

  function insist(message: Message, values: { button: number }, tries = 0): void {
    pending?.cancel();
    const again = () => (tries < MOST_RETRIES ? insist(message, values, tries + 1) : (pending = undefined));
    pending = { message, button: values.button, cancel: device.after(RETRY_MS, again) };
    say(button, message, { ...values, try: tries });
  }

  const beat = () => say(button, florlink.heartbeat, { contact1: presses % 2 === 0, battery: '2.95' });
  const pressButton = () => insist(florlink.press, { button: (presses++ % 4) + 1 });

  function buttonHears(ack: Message, which: unknown): void {
    if (!pending || pending.button !== which || !pending.message.replies?.includes(ack)) return;
    const call = { button: pending.button };
    pending.cancel();
    pending = undefined;
    if (ack !== florlink.pressAck) return;
    beat();
    device.after(ASSOCIATE_COMES_MS, () => insist(florlink.cancel, call));
  }

  function deliveryOf(values: Values) {
    if (String(values.payload ?? '').length > 3 * LONGEST_PAYLOAD) return 'Payload too large';
    if (addressed(values).length > 0) return 'Success';
    return values.mac === COORDINATOR_MAC || values.mac === hub.mac ? 'Self-addressed' : 'Address not found';
  }

  for (const message of [...florlink.messages, ...xbee.carriersOfOtherData] as Message[]) {
    device.on(message, (values) => {
      if (values.frameId === undefined) return;
      const nodes = addressed(values);
      const network = nodes.length === 1 ? nodes[0].network : 'by MAC';
      if (values.frameId !== 0) device.send(xbee.transmitStatus, { network, deliveryStatus: deliveryOf(values) });
      device.after(AIR_MS, () => {
        if (nodes.includes(button)) buttonHears(message, values.button);
        if (nodes.includes(tower) && message === florlink.towerControl)
          say(tower, florlink.towerAck, { level: values.level, try: values.try });
      });
    });
  }

  for (const request of xbee.txRequests as Message[]) {
    device.on(request, ({ frameId, mac, address }) => {
      const known = [button, tower].some((node) => node.mac === mac || node.network === address);
      if (frameId !== 0) device.send(xbee.txStatus, { deliveryStatus: known ? 'Success' : 'No MAC ack' });
    });
  }

  function boot(): void {
    device.send(xbee.modemStatus, { modemStatus: 'Hardware reset' });
    device.send(xbee.modemStatus, { modemStatus: 'Coordinator started' });
  }

  for (const request of [xbee.atCommand, xbee.atQueued]) {
    device.on(request, ({ frameId, command, parameter }) => {
      const result = hub.run(command, parameter);
      const results =
        command.toUpperCase() === 'ND' ? [button, tower].map((node) => ({ parameter: node.describe() })) : [result];
      if (frameId !== 0) for (const each of results) device.send(xbee.atResponse, each);
      if (command.toUpperCase() === 'FR') device.after(100, boot);
    });
  }

  device.on(xbee.remoteAtCommand, (values) => {
    const nodes = addressed(values);
    const results = nodes.map((node) => ({
      mac: node.mac,
      network: node.network,
      ...node.run(values.command, values.parameter),
    }));
    if (values.frameId === 0) return;
    for (const result of results) device.send(xbee.remoteAtResponse, result);
    if (nodes.length === 0) device.send(xbee.remoteAtResponse, { commandStatus: 'Transmit failure' });
  });

  device.after(AIR_MS, boot);
  device.after(FIRST_PRESS_MS, pressButton);
  device.every(PRESS_EVERY_MS, pressButton);
  device.every(HEARTBEAT_MS, beat);
}
