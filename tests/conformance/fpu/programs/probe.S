| Enters the code under test, and comes back from whichever exception ends it.

        .equ    FP, 15 * 4
        .equ    CONTROL, FP + 8 * 12

        .text
| void enter_code(uint16_t *code)
        .globl  enter_code
enter_code:
        move.l  4(%sp),%a0
        movem.l %d2-%d7/%a2-%a6,-(%sp)
        move.l  %sp,stack
        frestore idle_frame
        fmovem.x before + FP,%fp0-%fp7
        fmovem.l before + CONTROL,%fpcr/%fpsr/%fpiar
        tst.b   starts_null
        beq.s   1f
        frestore null_frame
1:      clr.w   -(%sp)
        move.l  %a0,-(%sp)
        move.w  status_register,-(%sp)
        movem.l before,%d0-%d7/%a0-%a6
        rte

        .globl  leave_code
leave_code:
        bclr    #0,returns_once
        beq.s   1f
        rte
1:      movem.l %d0-%d7/%a0-%a6,after
        movem.l (%sp),%d0-%d4
        movem.l %d0-%d4,exception_frame
        fsave   state_frame
        fmovem.x %fp0-%fp7,after + FP
        fmovem.l %fpcr/%fpsr/%fpiar,after + CONTROL
        move.l  stack,%sp
        movem.l (%sp)+,%d2-%d7/%a2-%a6
        rts

| An on-chip FPU, for which the size is 0, starts from the null frame.
idle_frame:
#if IDLE_FRAME_BYTES
        .long   0x1f000000 + (IDLE_FRAME_BYTES << 16)
        .space  IDLE_FRAME_BYTES - 4
        .long   0x5c0effff
#endif
null_frame:
        .long   0, 0, 0

        .lcomm  stack, 4
