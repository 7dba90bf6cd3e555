import { shorten } from '../kit/bytes.ts';
import type { Losses } from './losses.ts';
import type { Creature } from './model.ts';
import { oldSizeCode, parseSize, sameSize } from './sizes.ts';

/** Lists the size codes that the target format spells differently or reads differently. */
export function noteChangedSizes(creature: Creature, from: number | undefined, to: number, losses: Losses): void {
  const codes = { Size: [creature.Size], Area: [creature.Area], SkinSize: creature.SkinSize };
  for (const [field, list] of Object.entries(codes)) {
    for (const code of list) {
      const written = to === 17 ? oldSizeCode(code, from) : code;
      if (written !== code) {
        const detail = `${shorten(code)} to ${written}`;
        losses.add(creature, field, 'is simplified: format 17 has no extended size codes', detail);
      } else if (!sameSize(parseSize(code, from), parseSize(code, to))) {
        losses.add(creature, field, `is copied, but means another reach or space in format ${to}`, code);
      }
    }
  }
}
