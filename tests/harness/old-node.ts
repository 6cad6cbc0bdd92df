/** Options that make Node give another version as its own. */
export function posingAsNode(version: string): string[] {
  return ['--import', `data:text/javascript,Object.defineProperty(process.versions, 'node', { value: '${version}' })`];
}
