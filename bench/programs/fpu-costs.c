/* Bare metal: times nothing itself, but marks each loop for the host. A turn runs one instruction on six operands. */
#include "runtime.h"

#define LOAD_OPERANDS                                                                      \
  "fmovecr #0x00,%%fp1\n fmovecr #0x0c,%%fp3\n fmovecr #0x31,%%fp5\n"                      \
  "fmove.b #1,%%fp0\n fmove.x %%fp0,%%fp2\n fmove.x %%fp0,%%fp4\n fmove.x %%fp0,%%fp6\n" \
  "fdiv.x %%fp1,%%fp2\n fdiv.x %%fp3,%%fp4\n fdiv.x %%fp5,%%fp6\n"

/* Gives what FP0 comes to, as the bits of a single. */
#define LOOP(name)                                                                             \
  static uint32_t name(uint32_t turns) {                                                       \
    uint32_t bits;                                                                             \
    asm volatile(LOAD_OPERANDS "1:\n .irp source,1,2,3,4,5,6\n" #name ".x %%fp\\source,%%fp0\n" \
                 ".endr\n subq.l #1,%1\n bne.s 1b\n fmove.s %%fp0,%0"                          \
                 : "=d"(bits), "+d"(turns) : : "fp0", "fp1", "fp2", "fp3", "fp4", "fp5", "fp6", "cc"); \
    return bits;                                                                               \
  }

LOOP(fadd)
LOOP(fmul)
LOOP(fdiv)
LOOP(fsqrt)
LOOP(fsin)

static void mark(const char *name, uint32_t (*loop)(uint32_t), uint32_t turns) {
  loop(turns / 4 + 1); /* Every emulator gets to compile it first. */
  print("%s[\n", name);
  print("%x\n%s]0\n", loop(turns), name);
}

int main(void) {
  mark("FADD", fadd, FADD);
  mark("FMUL", fmul, FMUL);
  mark("FDIV", fdiv, FDIV);
  mark("FSQRT", fsqrt, FSQRT);
  mark("FSIN", fsin, FSIN);
  return 0;
}
