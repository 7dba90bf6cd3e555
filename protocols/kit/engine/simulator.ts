import { UsageError } from '../errors.ts';
import type { Frame } from '../frame.ts';
import type { Protocol } from '../protocol.ts';
import type { Options } from '../shapes.ts';
import { encode } from './compose.ts';
import { Conversation } from './conversation.ts';
import { dissect } from './dissector.ts';
import { Inbox, Listener } from './peer.ts';

export interface Simulator {
  /** Takes bytes from the host. They must not change afterwards. */
  receive(bytes: Uint8Array): void;
  stop(): void;
}

export interface SimulatorLink {
  /** Gets each frame that the device sends, perhaps before `receive` or `runSimulator` has returned. */
  write(bytes: Uint8Array): void;
  onError(error: unknown): void;
}

/** Starts a protocol's simulated device. */
export function runSimulator(protocol: Protocol, options: Options, { write, onError }: SimulatorLink): Simulator {
  if (!protocol.spec.simulate) throw new UsageError(`${protocol.id} has no simulated device. See: buslens protocols`);
  const conversation = new Conversation(protocol, options);
  const listener = new Listener(conversation, onError);
  let handling: Frame | undefined;
  const inbox = new Inbox(conversation, 'tx', (frame) => {
    handling = frame;
    listener.handle(frame);
    handling = undefined;
  });

  function sendBytes(bytes: Uint8Array): void {
    dissect(conversation, 'rx', bytes);
    write(bytes);
  }

  protocol.spec.simulate({
    ...listener.endpoint,
    sendBytes,
    send(message, values, request = handling) {
      const answered = protocol.answers(message, request?.message) ? request : undefined;
      // A device repeats what it was told, in range or not.
      sendBytes(encode(conversation, message, { ...values, unchecked: true }, { dir: 'rx', request: answered }));
    },
  });
  return {
    receive: (bytes) => inbox.receive(bytes),
    stop() {
      inbox.stop();
      listener.stop();
    },
  };
}
