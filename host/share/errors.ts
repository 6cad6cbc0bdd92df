/** Linux's error numbers, which 9P2000.L carries whatever the host's own are. */
export const ERRNO = {
  EPERM: 1,
  ENOENT: 2,
  EIO: 5,
  ENXIO: 6,
  EBADF: 9,
  EAGAIN: 11,
  ENOMEM: 12,
  EACCES: 13,
  EBUSY: 16,
  EEXIST: 17,
  EXDEV: 18,
  ENODEV: 19,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  ENFILE: 23,
  EMFILE: 24,
  ETXTBSY: 26,
  EFBIG: 27,
  ENOSPC: 28,
  EROFS: 30,
  EMLINK: 31,
  ENAMETOOLONG: 36,
  ENOSYS: 38,
  ENOTEMPTY: 39,
  ELOOP: 40,
  EPROTO: 71,
  EILSEQ: 84,
  EMSGSIZE: 90,
  ENOTSUP: 95,
  ESTALE: 116,
  EDQUOT: 122,
} as const;

export type ErrorName = keyof typeof ERRNO;

/** A request that the server turns down. It has a `code`, as the errors of `node:fs` do. */
export class Refusal extends Error {
  constructor(readonly code: ErrorName) {
    super(code);
  }
}

/** The name of a refusal or a system error; nothing for any other failure. */
export function errorName(error: unknown): ErrorName | undefined {
  const code = typeof error === 'object' && error !== null && 'code' in error ? error.code : undefined;
  return typeof code === 'string' && Object.hasOwn(ERRNO, code) ? (code as ErrorName) : undefined;
}

/** For what is good to have, and no reason to fail. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
