import { z } from 'zod';
import type { ScannedDevice } from '../ports/found.ts';
import { takes } from './method.ts';

/** `speaks` is the protocol to use on the device's `port`. */
export type Answered = ScannedDevice & { speaks?: string };

const request = z.object({
  /** `HOST[:PORT]`. It may be empty only with `broadcast`, and is then the whole network segment. */
  target: z.string().trim().max(1024),
  broadcast: z.boolean(),
  localPort: z.int().min(1).max(65535).optional(),
});

export const scanApi = {
  /** Sends each protocol's discovery request once, and lists the devices that answer. */
  run: takes(request).returns<Answered[]>(),
};
