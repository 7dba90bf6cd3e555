// A plugin's view may return anything. What reaches the window has passed these checks.
import { z } from 'zod';
import { type Panel, printable } from '../../protocols/kit/index.ts';

const MOST_PANELS = 64;
const MOST_LEDS = 16_384;
const MOST_ITEMS = 512;
const LONGEST_TEXT = 1000;

const text = z
  .union([z.string(), z.number(), z.boolean()])
  .transform((given) => printable(String(given).slice(0, LONGEST_TEXT)));
const colour = z.int().min(0).max(0xffffff);
/** The length is checked first, so that a huge list is refused without being read. */
const upTo = <Item extends z.ZodType>(most: number, item: Item) =>
  z
    .custom<unknown[]>((given) => Array.isArray(given) && given.length <= most, `Expected a list of at most ${most}`)
    .pipe(z.array(item) as z.ZodType<z.output<Item>[], unknown[]>);

const lamp = z.object({ label: text, colour, state: z.enum(['off', 'on', 'blinking']) });
const gauge = z.object({
  label: text,
  // A sensor that has no reading is nothing unusual.
  value: z.number().optional().catch(undefined),
  unit: text.optional(),
  min: z.number(),
  max: z.number(),
});
const colours = upTo(MOST_LEDS, colour);

const panelSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('pixels'), label: text, colours }),
  z.object({ kind: z.literal('matrix'), label: text, colours, width: z.int().min(1).max(1024) }),
  z.object({ kind: z.literal('lamps'), label: text, lamps: upTo(MOST_ITEMS, lamp) }),
  z.object({ kind: z.literal('gauges'), label: text, gauges: upTo(MOST_ITEMS, gauge) }),
  z.object({ kind: z.literal('facts'), label: text, facts: upTo(MOST_ITEMS, z.object({ label: text, text })) }),
]);

/** The panels that can be drawn, and a sentence for each that cannot. */
export function checkPanels(given: unknown): { panels: Panel[]; problems: string[] } {
  if (!Array.isArray(given)) return { panels: [], problems: ["The view's show must return a list of panels."] };
  const panels: Panel[] = [];
  const problems = given.length > MOST_PANELS ? [`Only the first ${MOST_PANELS} panels are shown.`] : [];
  for (const [i, each] of given.slice(0, MOST_PANELS).entries()) {
    const { data, error } = panelSchema.safeParse(each);
    if (data) panels.push(data);
    else
      problems.push(
        `Panel ${i + 1} cannot be drawn. ${error.issues[0].path.join('.') || 'It'}: ${error.issues[0].message}.`,
      );
  }
  return { panels, problems };
}
