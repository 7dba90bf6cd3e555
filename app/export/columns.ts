/** Of a CSV, unless the user chooses others. */
export const DEFAULT_COLUMNS = ['n', 'time', 'dir', 'status', 'message', 'summary', 'hex'];
