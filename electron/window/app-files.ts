import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { contentSecurityPolicy, isAppUrl, NONCE_PLACEHOLDER } from './content-policy';

const NONCE_BYTES = 16;
const NOT_FOUND = 404;
const PAGE = '/index.html';
/** The build writes one flat folder, so no other path needs serving, and none can climb out. */
const ASSET = /^\/assets\/[\w-][\w.-]*$/;

const MEDIA_TYPES: Record<string, string> = {
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

export type AppFiles = (url: string) => Promise<Response>;

/** Answers the renderer's requests from its built folder. */
export function builtFiles(folder: string): AppFiles {
  return async (url) => {
    const { pathname } = new URL(url);
    if (!isAppUrl(url)) return notFound();
    if (pathname === PAGE) return page(await readFile(join(folder, PAGE), 'utf8'));
    const type = MEDIA_TYPES[extname(pathname)];
    if (!type || !ASSET.test(pathname)) return notFound();
    return readFile(join(folder, pathname)).then(
      (bytes) => new Response(bytes, { headers: { 'content-type': type, 'x-content-type-options': 'nosniff' } }),
      notFound,
    );
  };
}

/** Answers them from Vite's development server, so that the page keeps the product's origin and policy. */
export function developmentFiles(server: URL): AppFiles {
  return async (url) => {
    const { pathname, search } = new URL(url);
    const answer = await fetch(`${server.origin}${pathname}${search}`);
    if (pathname === PAGE) return page(await answer.text(), `ws://${server.host}`);
    const headers = { 'content-type': answer.headers.get('content-type') ?? 'application/octet-stream' };
    return new Response(await answer.arrayBuffer(), { status: answer.status, headers });
  };
}

function page(html: string, reloadSocket?: string): Response {
  const nonce = randomBytes(NONCE_BYTES).toString('base64');
  return new Response(html.replaceAll(NONCE_PLACEHOLDER, nonce), {
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': contentSecurityPolicy(nonce, reloadSocket),
    },
  });
}

function notFound(): Response {
  return new Response('Not found', { status: NOT_FOUND });
}
