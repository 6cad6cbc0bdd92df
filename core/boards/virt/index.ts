export { description } from './description';
export { design } from './design';
