import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function targetVersion(value: string): number {
  if (value !== '17' && value !== '20') throw new InvalidArgumentError('Choose 17 (Tcl lists) or 20 (JSON records).');
  return Number(value);
}

export function mapCommand(program: Command): void {
  const map = program.command('map').description('inspect, check, convert and draw GMA mapper files');

  map
    .command('info')
    .description('print what a map holds')
    .argument('<file>', 'a map of any format, or - for standard input')
    .option('--json', 'print one JSON object')
    .action(async (file, options) => (await import('../../maps/inspect.ts')).info(file, options));

  map
    .command('check')
    .description('list the problems of maps, by line; exit with 1 on errors')
    .argument('<file...>', 'maps, or folders to search for .map files')
    .option('--strict', 'exit with 1 on warnings too')
    .option('--json', 'print one JSON object for each map')
    .action(async (files, options) => (await import('../../maps/inspect.ts')).check(files, options));

  map
    .command('convert')
    .description('convert between format 17 and format 20, listing all that is lost')
    .argument('<in>', 'a map, a folder of maps, or - for standard input')
    .argument('<out>', 'a file, a folder, or - for standard output')
    .option('--to <17|20>', 'the format to write (default: the other syntax)', targetVersion)
    .option('--dry-run', 'list the losses, but write nothing')
    .option('--strict', 'write nothing for a map that would lose anything')
    .option('--skip-bad', 'convert a map that has errors, leaving out its bad records')
    .option('--overwrite-source', 'allow the output to be the input')
    .option('--json', 'print one JSON object for each map, with every loss')
    .action(async (input, output, options) => (await import('../../maps/convert.ts')).convert(input, output, options));

  map
    .command('render')
    .description('draw a map as SVG')
    .argument('<file>', 'a map of any format, or - for standard input')
    .argument('<out.svg>', 'the picture to write, or - for standard output')
    .option('--no-grid', 'leave out the grid')
    .option('--no-combat', 'leave out threat zones and health bars')
    .option('--hidden', 'also draw the objects marked hidden')
    .option('--dark', "use the mapper's dark theme")
    .option('--level <n>', 'draw only the elements of this level (repeatable)', collect)
    .option('--layer <name>', 'draw only the elements of this layer (repeatable)', collect)
    .option('--images <folder>', 'also look for images in this folder (repeatable)', collect)
    .action(async (file, output, options) => (await import('../../maps/render.ts')).render(file, output, options));
}
