import { type Command, InvalidArgumentError } from 'commander';
import { collect } from '../protocol-flags.ts';

function targetVersion(value: string): number {
  if (value !== '17' && value !== '20') throw new InvalidArgumentError('Choose 17 (Tcl lists) or 20 (JSON records).');
  return Number(value);
}

export function mapCommand(program: Command): void {
  const map = program
    .command('map')
    .description('Inspect, check, convert and draw GMA mapper files')
    .helpCommand('help [COMMAND]', "Show a command's arguments and flags");

  map
    .command('info')
    .description('Print what a map holds')
    .argument('<FILE>', 'a map of any format, or - for standard input')
    .option('--json', 'print one JSON object')
    .action(async (file, options) => (await import('../../maps/inspect.ts')).info(file, options));

  map
    .command('check')
    .description('List the problems of maps, by line; exit with 1 on errors')
    .argument('<FILE...>', 'maps, or folders to search for .map files')
    .option('--strict', 'exit with 1 on warnings too')
    .option('--json', 'print one JSON object for each map')
    .action(async (files, options) => (await import('../../maps/inspect.ts')).check(files, options));

  map
    .command('convert')
    .description('Convert between format 17 and format 20, listing all that is lost')
    .argument('<IN>', 'a map, a folder of maps, or - for standard input')
    .argument('<OUT>', 'a file, a folder, or - for standard output')
    .option('--to <17|20>', 'the format to write (default: the other syntax)', targetVersion)
    .option('--dry-run', 'list the losses, but write nothing')
    .option('--strict', 'write nothing for a map that would lose anything')
    .option('--skip-bad', 'convert a map that has errors, leaving out its bad records')
    .option('--overwrite-source', 'allow the output to be the input')
    .option('--json', 'print one JSON object for each map, with every loss')
    .action(async (input, output, options) => (await import('../../maps/convert.ts')).convert(input, output, options));

  map
    .command('render')
    .description('Draw a map as SVG')
    .argument('<FILE>', 'a map of any format, or - for standard input')
    .argument('<OUT.svg>', 'the picture to write, or - for standard output')
    .option('--no-grid', 'leave out the grid')
    .option('--no-combat', 'leave out threat zones and health bars')
    .option('--hidden', 'also draw the objects marked hidden')
    .option('--dark', "use the mapper's dark theme")
    .option('--level <N>', 'draw only the elements of this level; may be repeated', collect)
    .option('--layer <NAME>', 'draw only the elements of this layer; may be repeated', collect)
    .option('--images <FOLDER>', 'also look for images in this folder; may be repeated', collect)
    .action(async (file, output, options) => (await import('../../maps/render.ts')).render(file, output, options));
}
