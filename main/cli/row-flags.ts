// The flags of every command that prints rows.
import { type Command, Option } from 'commander';

export interface RowFlags {
  filter?: string;
  json?: boolean;
  csv?: boolean;
  tree?: boolean;
  count?: boolean;
  fields?: string;
}

const STYLES = {
  json: 'one JSON object a row, with its tree and its values',
  csv: 'a table for a spreadsheet',
  tree: 'every field of each row',
  count: 'only the number of rows',
};

export const addFilterFlag = (command: Command): Command =>
  command.option('-Y, --filter <EXPR>', "only the rows that match, such as 'unit == 3 && status != ok'");

export const addFieldsFlag = (command: Command): Command =>
  command.option('--fields <NAMES>', 'the columns of the CSV, such as time,message,unit');

export function addRowFlags(command: Command): Command {
  addFilterFlag(command);
  for (const [name, help] of Object.entries(STYLES)) {
    command.addOption(
      new Option(`--${name}`, help).conflicts(
        Object.keys(STYLES).filter((other) => other !== name && name !== 'count' && other !== 'count'),
      ),
    );
  }
  return addFieldsFlag(command);
}
