import { InputError } from '../app/errors.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist. Check the name and the folder',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'part of its path is not a folder',
  EEXIST: 'a file is in the way of its folder',
  EACCES: 'permission is denied. Check who may use it',
  EPERM: 'permission is denied. Check who may use it',
  EROFS: 'the drive is read-only. Choose another place',
  ENAMETOOLONG: 'its name is too long',
};

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** A file system error as a sentence for the user; any other error as it is. */
export function explainFileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  const code = codeOf(error) ?? '';
  if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG') {
    return new Error(
      `Cannot write ${path}: the disk is full. Earlier results are whole; free some space and try again.`,
    );
  }
  return code in CAUSES ? new InputError(`Cannot ${action} ${path}: ${CAUSES[code]}.`) : error;
}
