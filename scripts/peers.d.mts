export function findOnPath(command: string): string | undefined;
