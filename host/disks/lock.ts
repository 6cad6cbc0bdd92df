export { openLocked } from '../storage/lock';
