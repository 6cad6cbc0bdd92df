import type { Page } from 'playwright-core';
import { GuestConsole } from '../guest-console';

/** A machine's serial console, as the page receives it. It follows the page through a reload. */
export class WindowConsole extends GuestConsole {
  private typing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly page: Page,
    private readonly machine: string,
  ) {
    super();
  }

  /** `text` has one character for each byte. */
  take(text: string): void {
    this.receive(Buffer.from(text, 'latin1'));
  }

  /** As the terminal sends what is typed, whichever machine is in view. */
  type(keys: string | Uint8Array): void {
    const parameters = `${JSON.stringify(this.machine)}, new Uint8Array([${Buffer.from(keys).join()}])`;
    this.typing = this.typing
      .then(() => this.page.evaluate(`void trente.request('console.type', [${parameters}])`))
      .catch((error: Error) => this.setEnding(error.message));
  }

  async close(): Promise<void> {
    this.setEnding('the window has closed');
  }
}

/** Gives a function that finds the console of a machine, by its id. */
export async function listenToConsoles(page: Page): Promise<(machine: string) => WindowConsole> {
  const consoles = new Map<string, WindowConsole>();
  function consoleOf(machine: string): WindowConsole {
    const found = consoles.get(machine) ?? new WindowConsole(page, machine);
    consoles.set(machine, found);
    return found;
  }
  const listen = `globalThis.stopListening ??= globalThis.trente?.on('consoleOutput', ({ machine, bytes }) =>
    consoleOutput(machine, Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')))`;
  await page.exposeFunction('consoleOutput', (machine: string, text: string) => consoleOf(machine).take(text));
  await page.addInitScript(listen);
  // A console that is open already must give its history again.
  await page.evaluate(`${listen}; document.querySelector('.xterm') && trente.request('application.describe', [])
    .then(({ result }) => trente.request('console.open', [result.view.selected]))`);
  page.on('close', () => consoles.forEach((found) => void found.close()));
  return consoleOf;
}
