import { Console } from 'node:console';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { type Fault, faultText } from '../../app/code/source.ts';
import * as kit from '../../protocols/kit/index.ts';
import { Program } from '../code/program.ts';
import { readSource } from '../code/source.ts';
import { codeOf } from '../files/file-error.ts';
import { watchLoops } from './loop-watch.ts';

const LOAD_MS = 10_000;
const MOST_FAULTS = 20;

/** The latest load of each file. Older ones have the same name in a stack. */
const current = new Map<string, Plugin>();

kit.faults.explain = (error) => {
  // A UserError is a plugin's way to refuse a value.
  if (error instanceof kit.UserError) return undefined;
  for (const plugin of current.values()) {
    const fault = plugin.blame(error);
    if (fault) return faultText(fault);
  }
  return undefined;
};

// A promise that a plugin leaves to fail must not end the recording. Any other is as fatal as ever.
process.on('unhandledRejection', (error) => {
  if (!kit.faults.explain!(error)) throw error;
});

// No guard reaches into a regular expression. With this, one that backtracks without end is finished in linear time.
setFlagsFromString('--enable-experimental-regexp-engine-on-excessive-backtracks');

/** The protocol that one file declares, and what has gone wrong with it. */
export class Plugin {
  /** Undefined if the file failed to load. */
  protocol?: kit.Protocol;
  /** Why it failed to load, or what its code has thrown since: the first of each line. */
  readonly faults: Fault[] = [];
  /** Told of each fault that comes after loading. */
  onFault?: (fault: Fault) => void;
  readonly #program: Program;

  /** Loads the file. Never throws. */
  constructor(readonly path: string) {
    const safely =
      (start: (work: () => void, ms?: number) => unknown) =>
      (work: (...args: unknown[]) => unknown, ms?: number, ...args: unknown[]) =>
        start(() => void (async () => work(...args))().catch((error) => this.blame(error)), ms);
    this.#program = new Program(path, {
      modules: { 'buslens/kit': kit },
      // Standard output is for rows, and a throw in a timer would end the process.
      globals: {
        console: new Console(process.stderr),
        setTimeout: safely(setTimeout),
        setInterval: safely(setInterval),
      },
      loop: watchLoops((file, line) => this.#program.errorAt({ file, line, message: 'This loop does not end.' })),
    });
    try {
      this.protocol = runInNewContext(
        'load()',
        { load: () => this.#load() },
        { timeout: LOAD_MS, displayErrors: false },
      );
      current.set(path, this);
    } catch (error) {
      const late = codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
      this.faults.push(this.#program.faultOf(late ? new Error(`It did not load within ${LOAD_MS / 1000} s.`) : error));
    }
  }

  /** Takes note of an error, if this plugin's code had a part in it. */
  blame(error: unknown): Fault | undefined {
    const fault = this.#program.locate(error);
    const known = this.faults.some(({ file, line }) => file === fault?.file && line === fault.line);
    if (fault && !known && this.faults.length < MOST_FAULTS) {
      this.faults.push(fault);
      this.onFault?.(fault);
    }
    return fault;
  }

  #load(): kit.Protocol {
    const { default: protocol } = this.#program.load(readSource(this.path));
    if (!(protocol instanceof kit.Protocol))
      throw new Error('It exports no protocol. End it with: export default defineProtocol({ ... })');
    if (typeof protocol.id !== 'string' || !/^[a-z][a-z\d-]{0,63}$/.test(protocol.id))
      throw new Error(
        `"${protocol.id}" cannot be an id. Use lower-case letters, digits and hyphens, such as "my-sensor".`,
      );
    if (typeof protocol.framing(protocol.options())?.cut !== 'function')
      throw new Error('Its protocol has no framing. Give one, such as: framing: fixedSize(8)');
    for (const { name, body } of protocol.messages) {
      const [wrong] = Object.entries(body).find(([, field]) => typeof field?.read !== 'function') ?? [];
      if (wrong) throw new Error(`The field "${wrong}" of "${name}" is not a field. Call its type, as in: u8()`);
    }
    // Layouts are built on first use. A mistake in one is better found now.
    kit.describe(protocol);
    return protocol;
  }
}
