export { type LockOptions, withLock } from '../storage/lock';
