import { createContext, Script } from 'node:vm';

const LIMIT_MS = 1000;
const call = new Script('work()');
let sandbox: { work?(): void } | undefined;

/** Runs `work`, and returns false if it had to be broken off. Nothing else can interrupt a regular expression. */
export function endsInTime(work: () => void): boolean {
  sandbox ??= createContext({});
  sandbox.work = work;
  try {
    call.runInContext(sandbox, { timeout: LIMIT_MS });
    return true;
  } catch (error) {
    // It is an Error of the other context, which `instanceof` would not know.
    if (Object(error).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  } finally {
    sandbox.work = undefined;
  }
}
