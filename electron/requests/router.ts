import { codeOf, messageOf, reasonOf } from '../../host/errors';
import type { Desktop } from '../desktop';
import type { Reply } from './bridge';
import type { Feature, WindowRequest } from './feature';

/** Answers the page's requests, which are named `feature.request`. Nothing in them is trusted. */
export class Router {
  private readonly requests = new Map<unknown, WindowRequest>();

  constructor(features: readonly Feature[]) {
    for (const feature of features) {
      for (const [name, request] of Object.entries(feature.requests)) {
        this.requests.set(`${feature.name}.${name}`, request);
      }
    }
  }

  async answer(desktop: Desktop, name: unknown, parameters: unknown): Promise<Reply> {
    const request = this.requests.get(name);
    if (!request) return { ok: false, message: 'There is no such request.' };
    const checked = request.parameters.safeParse(withOmittedInput(parameters, request));
    if (!checked.success) return { ok: false, message: checked.error.issues[0].message };
    try {
      return { ok: true, result: await request.answer(desktop, checked.data as never) };
    } catch (error) {
      return { ok: false, message: inWords(error) };
    }
  }
}

/** Node's own message for a failed system call begins with a code such as `ENOENT`. */
function inWords(error: unknown): string {
  const message = messageOf(error);
  if (!message.startsWith(`${codeOf(error)}:`)) return message;
  return `cannot use ${(error as NodeJS.ErrnoException).path ?? 'a file'}: ${reasonOf(error)}`;
}

/** A caller leaves out an input that is `nothing`. */
function withOmittedInput(parameters: unknown, request: WindowRequest): unknown {
  const isShort = Array.isArray(parameters) && parameters.length === request.parameters.def.items.length - 1;
  return isShort ? [...parameters, undefined] : parameters;
}
