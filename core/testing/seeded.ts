import { Random } from '../../tests/conformance/random';

/** Random values of the kinds that find faults. A failure can be found again from its seed. */
export class Seeded extends Random {
  /** Mostly small, or at an edge. */
  value() {
    const kinds = [
      this.below(4),
      this.below(32),
      this.below(256),
      1 << this.below(32),
      -this.below(4),
      this.below(1 << 20),
      this.long(),
    ];
    return this.pick(kinds) >>> 0;
  }

  bytes(length: number) {
    return Uint8Array.from({ length }, () => (this.below(2) ? 0 : this.value()));
  }
}
