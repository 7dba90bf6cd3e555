import { messageOf, UserError } from '../../protocols/kit/errors.ts';

const DENIED = 'permission is denied. Check who owns it, or choose another place';
const CAUSES: Record<string, string> = {
  EACCES: DENIED,
  EPERM: DENIED,
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'part of the path is a file, not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  ENOSPC: 'the disk is full. Free some space, or choose another disk',
  EDQUOT: 'your disk quota is used up. Free some space, or choose another disk',
  EFBIG: 'the file has reached the largest size allowed there. Choose another disk',
  EROFS: 'the disk is read-only. Choose another place',
  EBUSY: 'another program holds it. Close it there and try again',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  ELOOP: 'its links form a loop. Check the path',
  EPIPE: 'the program that was reading it has stopped',
  EIO: 'the disk reported a fault. Check that it is still connected',
};

export const codeOf = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;

/** A failure of the file system in plain words: `Cannot write a.log: the disk is full. ...`. Other errors pass through. */
export function fileError(verb: string, path: string, error: unknown): Error {
  if (error instanceof Error && !('syscall' in error)) return error;
  return new UserError(`Cannot ${verb} ${path}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}.`, { cause: error });
}
