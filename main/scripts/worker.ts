// Where a script runs. It is a thread of its own, so it can always be ended.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import type { Row } from '../../app/capture/row.ts';
import type * as Api from '../../app/script/api.d.ts';
import { shorten } from '../../protocols/kit/bytes.ts';
import { unknownName } from '../../protocols/kit/errors.ts';
import { Program } from '../code/program.ts';
import { assert, show } from './assert.ts';
import type { Call, Outcome } from './channel.ts';
import { call, post, start } from './line.ts';

const LONGEST_TEXT = 2000;
const LINKED_ROWS = 3;
const LONGEST_WAIT_MS = 2 ** 31 - 1;

/** A test, or the script outside its tests. */
class Scope {
  rows: number[] = [];
  readonly cancels = new Set<Api.Cancel>();
  readonly calls = new Set<Promise<unknown>>();
  ended = false;
  fail: (error: unknown) => void = crash;
}

const script = new Scope();
const here = new AsyncLocalStorage<{ scope: Scope; background: boolean }>();
const place = () => here.getStore() ?? { scope: script, background: false };
const rows = new WeakSet<object>();
const isRow = (thing: unknown): thing is Api.Row => rows.has(thing as object);
const cut = (text: string) => shorten(text, LONGEST_TEXT);
let tests: Promise<void> | undefined;

function faultOf(error: unknown) {
  const fault = program.faultOf(error);
  return { ...fault, message: cut(fault.message) };
}

function lineHere(): number | undefined {
  const fault = program.locate(new Error());
  return fault?.file === start.file ? fault.line : undefined;
}

function crash(error: unknown): void {
  post({ type: 'entry', entry: { kind: 'error', text: '', fault: faultOf(error), rows: script.rows } });
  finish();
}

function finish(): never {
  post({ type: 'done' });
  process.exit();
}

function milliseconds(ms: number): number {
  if (typeof ms === 'number' && ms >= 0 && ms <= LONGEST_WAIT_MS) return ms;
  throw new Error(`Give a time in milliseconds from 0 to ${LONGEST_WAIT_MS}, not ${show(ms)}.`);
}

function waitOf(wait: Api.Wait = {}): number | undefined {
  if (typeof wait !== 'object' || Object.keys(wait).some((key) => key !== 'withinMs'))
    throw new Error(`Give the time to wait as { withinMs: 500 }, not ${show(wait)}.`);
  return wait.withinMs === undefined ? undefined : milliseconds(wait.withinMs);
}

function adopt(row: Row, scope: Scope): Api.Row {
  const flat = (fields: Api.Field[]): Api.Field[] => fields.flatMap((field) => [field, ...flat(field.fields ?? [])]);
  function field(name: string): Api.Field {
    const all = flat(row.fields);
    const found = all.find((each) => each.name === name);
    if (found) return found;
    throw new Error(
      unknownName(
        `field of row ${row.n}`,
        name,
        all.map((each) => each.name),
      ),
    );
  }
  const adopted = { ...row, values: row.values ?? {}, field };
  rows.add(adopted);
  scope.rows = [...new Set([...scope.rows, row.replyTo ?? row.n, row.n])].slice(-LINKED_ROWS);
  return adopted;
}

/** Has the run do something. Its failure is an error made here, where the stack still holds the script's line. */
function ask(what: Call): Promise<Api.Row> {
  const { scope } = place();
  // What is left of a test that has failed must not go on sending.
  if (scope.ended) return new Promise(() => {});
  const error = new Error();
  let answer: (outcome: Outcome) => void;
  const answered = new Promise<Outcome>((resolve) => (answer = resolve));
  const cancel = call(what, (outcome) => answer(outcome));
  scope.cancels.add(cancel);
  if (!place().background) scope.calls.add(answered);
  return answered.then(({ row, failure }) => {
    scope.calls.delete(answered);
    scope.cancels.delete(cancel);
    const adopted = row && adopt(row, scope);
    if (failure !== undefined) throw Object.assign(error, { message: failure });
    return adopted!;
  });
}

/** Keeps a way to end something along with its test. */
function lasting(scope: Scope, cancel: Api.Cancel): Api.Cancel {
  if (scope.ended) cancel();
  scope.cancels.add(cancel);
  return () => void (scope.cancels.delete(cancel) && cancel());
}

/** Runs a handler or repeat. What it throws fails its test; with no line of its own, at `origin`. */
async function inBackground(scope: Scope, origin: Error, work: () => unknown): Promise<void> {
  try {
    await here.run({ scope, background: true }, work);
  } catch (error) {
    const lineless = error instanceof Error && !program.locate(error);
    scope.fail(lineless ? Object.assign(origin, { message: error.message }) : error);
  }
}

async function runTest(name: string, line: number | undefined, body: () => unknown): Promise<void> {
  post({ type: 'begun' });
  const [scope, began] = [new Scope(), performance.now()];
  const fault = await new Promise<unknown>((resolve, reject) => {
    scope.fail = reject;
    here
      .run({ scope, background: false }, async () => {
        await body();
        // A forgotten `await` must not turn a failure into a pass.
        do {
          await Promise.all(scope.calls);
          await nextTurn();
        } while (scope.calls.size > 0);
      })
      .then(resolve, reject);
  }).then(() => undefined, faultOf);
  scope.ended = true;
  for (const cancel of scope.cancels) cancel();
  const seconds = (performance.now() - began) / 1000;
  post({ type: 'entry', entry: { kind: fault ? 'fail' : 'pass', text: name, line, fault, rows: scope.rows, seconds } });
}

const sending = (message: string, values: unknown = {}) => ({
  payload: { message: String(message), values: values as Api.Values },
  background: place().background,
});

const api: typeof Api = {
  assert,
  send: (message, values) => ask({ call: 'send', ...sending(message, values) }).then(() => {}),
  sendBytes(given) {
    if (
      typeof given !== 'string' &&
      (given?.length === undefined || Array.from(given).some((byte) => byte !== (byte & 255)))
    )
      throw new Error(`Give hex, or numbers from 0 to 255, not ${show(given)}.`);
    const bytes = typeof given === 'string' ? given : Uint8Array.from(given);
    return ask({ call: 'send', payload: { bytes }, background: place().background }).then(() => {});
  },
  request: (message, values, wait) =>
    ask({ call: 'request', ...sending(message, values), withinMs: waitOf(wait) }) as Promise<Api.Row<never>>,
  expect: (filter, wait) => ask({ call: 'expect', filter, withinMs: waitOf(wait) }),
  expectNone: (filter, wait) => ask({ call: 'expectNone', filter, withinMs: waitOf(wait) }).then(() => {}),
  on(filter, handler) {
    const [{ scope }, origin] = [place(), new Error()];
    const refused = ({ failure }: Outcome) => scope.fail(Object.assign(origin, { message: failure }));
    const handle = (row: Row) => inBackground(scope, origin, () => handler(adopt(row, scope)));
    return lasting(scope, call({ call: 'on', filter }, refused, handle));
  },
  autoReply: (filter, message, values) =>
    api.on(filter, (row) => api.send(message, values instanceof Function ? values(row) : values)),
  repeat(everyMs, work, { times = Infinity } = {}) {
    const [{ scope }, origin, began] = [place(), new Error(), performance.now()];
    const step = Math.max(1, milliseconds(everyMs));
    let timer: NodeJS.Timeout | undefined;
    let cancelled = false;
    async function round(count: number): Promise<void> {
      if (cancelled || count >= times) return;
      await inBackground(scope, origin, () => work(count));
      // Counted from the start, so that it does not drift. Rounds that were missed are not made up for.
      if (!cancelled && count + 1 < times)
        timer = setTimeout(round, step - ((performance.now() - began) % step) + 1, count + 1);
    }
    queueMicrotask(() => void round(0));
    return lasting(scope, () => {
      cancelled = true;
      clearTimeout(timer);
    });
  },
  sleep: (ms) => delay(milliseconds(ms)),
  log(...things) {
    const words = things.map((thing) =>
      isRow(thing)
        ? `${thing.message ?? thing.status}: ${thing.summary}`
        : typeof thing === 'string'
          ? thing
          : show(thing),
    );
    const linked = things.filter(isRow).map(({ n }) => n);
    post({ type: 'entry', entry: { kind: 'log', text: cut(words.join(' ')), rows: linked.slice(-LINKED_ROWS) } });
  },
  test(given, body) {
    if (place().scope !== script) throw new Error('A test cannot be inside another.');
    if (typeof body !== 'function')
      throw new Error("A test needs a name and a function: test('name', async () => { ... })");
    const [name, line] = [cut(String(given)), lineHere()];
    post({ type: 'declared', name, line });
    return (tests = (tests ?? Promise.resolve()).then(() => runTest(name, line, body)));
  },
};

const { log } = api;
const program: Program = new Program(start.file, {
  modules: { 'buslens/script': api },
  globals: { console: { ...console, log, info: log, warn: log, error: log, debug: log } },
});

let idle = false;
const failHere = (error: unknown) => place().scope.fail(error);
process.on('uncaughtException', failHere).on('unhandledRejection', failHere);
process.on('beforeExit', () =>
  idle ? finish() : crash(new Error('The script awaits something that can never happen.')),
);

async function main(): Promise<void> {
  await program.run(start.text);
  for (let last; last !== tests || script.calls.size > 0; await nextTurn())
    await Promise.all([(last = tests), ...script.calls]);
  // A test run has to end, whatever keep-alive it started. Other scripts last as long as their handlers and repeats.
  if (tests) finish();
  idle = true;
  post({ type: 'idle' });
}
main().catch(crash);
