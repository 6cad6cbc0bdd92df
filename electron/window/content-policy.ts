export const APP_SCHEME = 'trente';
export const APP_ORIGIN = `${APP_SCHEME}://app`;

/** Stands in the built page wherever each load's own nonce goes. */
export const NONCE_PLACEHOLDER = 'NONCE_OF_THIS_LOAD';

/** `reloadSocket` is the development server's, and absent from the product. */
export function contentSecurityPolicy(nonce: string, reloadSocket?: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    // xterm.js gives a 24-bit colour to its cell as a style attribute.
    "style-src-attr 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "font-src 'self'",
    `connect-src ${reloadSocket ?? "'none'"}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

export function isAppUrl(url: string): boolean {
  return url.startsWith(`${APP_ORIGIN}/`);
}
