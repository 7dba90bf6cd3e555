import { UsageError } from '../../protocols/kit/errors.ts';
import type { Values } from '../../protocols/kit/shapes.ts';

const MOST_ITEMS = 100_000;

/** Values from `NAME=VALUE` arguments. `steps.0.red=100` and `steps[0].red=100` reach into lists and groups. */
export function parseAssignments(assignments: string[]): Values {
  const values: Values = {};
  for (const assignment of assignments) {
    const equals = assignment.indexOf('=');
    if (equals < 1) throw new UsageError(`Expected NAME=VALUE, not "${assignment}". Put a name with spaces in quotes.`);
    const path = assignment
      .slice(0, equals)
      .replace(/\[(\d+)\]/g, '.$1')
      .split('.');
    let holder = values;
    for (const [depth, key] of path.entries()) {
      if (key === '__proto__' || Number(key) > MOST_ITEMS) throw new UsageError(`"${path.join('.')}" names no field.`);
      const last = depth === path.length - 1;
      const known = Object.hasOwn(holder, key) ? holder[key] : undefined;
      if (last) holder[key] = assignment.slice(equals + 1);
      else
        holder = (holder[key] = typeof known === 'object' ? known : /^\d+$/.test(path[depth + 1]) ? [] : {}) as Values;
    }
  }
  return values;
}
