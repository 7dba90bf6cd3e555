import type { Events } from './events.ts';
import type { Api } from './index.ts';
import { MAX_MESSAGE, pack, unpack } from './wire.ts';

export type Send = (bytes: Uint8Array<ArrayBuffer>) => void;

/** The channel dropped, so the call may or may not have run. */
export class Disconnected extends Error {
  constructor() {
    super('The connection to Buslens was lost.');
  }
}

/** The calling end of the API. It outlives any one channel: `connect` again after a `disconnect`. */
export class Client {
  #send?: Send;
  #lastId = 0;
  #pending = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  #listeners = new Set<{ name: string; listener(data: unknown): void }>();

  /** Made by name on demand, which keeps the schemas out of the page. */
  readonly api = byName((part) => byName((method) => (argument: unknown) => this.#call(part, method, argument))) as Api;

  connect(send: Send): void {
    this.#send = send;
  }

  disconnect(): void {
    this.#send = undefined;
    for (const { reject } of this.#pending.values()) reject(new Disconnected());
    this.#pending.clear();
  }

  receive(bytes: Uint8Array): void {
    const message = unpack(bytes);
    if (message.type === 'event') {
      for (const { name, listener } of this.#listeners) if (name === message.name) listener(message.data);
      return;
    }
    const call = this.#pending.get(message.id);
    this.#pending.delete(message.id);
    if (message.type === 'result') call?.resolve(message.value);
    if (message.type === 'error') call?.reject(new Error(message.text));
  }

  /** Returns the function that stops listening. */
  on<Name extends keyof Events>(name: Name, listener: (data: Events[Name]) => void): () => void {
    const entry = { name, listener };
    this.#listeners.add(entry);
    return () => void this.#listeners.delete(entry);
  }

  #call(part: string, method: string, argument: unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (!this.#send) throw new Disconnected();
      const id = ++this.#lastId;
      const bytes = pack({ type: 'call', id, part, method, argument });
      if (bytes.length > MAX_MESSAGE) throw new Error(`That is too large: the limit is ${MAX_MESSAGE >> 20} MB.`);
      this.#pending.set(id, { resolve, reject });
      this.#send(bytes);
    });
  }
}

const byName = (make: (name: string) => unknown): unknown => new Proxy({}, { get: (_, name) => make(String(name)) });
