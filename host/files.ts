export { replaceFile } from './storage/place-file';
export { readSmallFile } from './storage/read-file';
