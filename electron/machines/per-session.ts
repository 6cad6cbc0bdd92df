import type { Session } from './session';

/** What a feature keeps for each machine, from its `attach` on. */
export class PerSession<Kept> {
  private readonly kept = new WeakMap<Session, Kept>();

  set(session: Session, kept: Kept): void {
    this.kept.set(session, kept);
  }

  of(session: Session): Kept {
    const kept = this.kept.get(session);
    if (kept === undefined) throw new Error(`${session.name} is not in the library.`);
    return kept;
  }
}
