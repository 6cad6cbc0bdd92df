export type * from '../machine-types';
export { Machine } from './machine';
