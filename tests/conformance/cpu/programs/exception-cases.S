| Short pieces of code, each ended by TRAP #15. Dn holds n, A0 points to RAM and A1 to nothing; X and V are set.

        .macro  case name, code
        .section .rodata.names
8:      .asciz  "\name"
        .section .rodata.cases
        .long   8b, 9f
        .text
9:      \code
1:      trap    #15
        .endm

        .macro  one code
        case    "\code", "\code"
        .endm

| Pushes a frame of a format, with so many further longs, which returns to the end of the case.
        .macro  frame format, longs, sr=0x2704, pc=1f
        .rept   \longs
        clr.l   -(%sp)
        .endr
        move.w  #\format<<12,-(%sp)
        pea     \pc
        move.w  #\sr,-(%sp)
        .endm

| Writes ones to a control register, reads it back and restores it.
        .macro  control name
        case    "movec with \name", "movec %\name,%d2; moveq #-1,%d0; movec %d0,%\name; movec %\name,%d1; movec %d2,%\name"
        .endm

        .section .rodata.cases
        .balign 4
        .globl  cases, cases_end
cases:
        one     "nop"
        one     "illegal"
        one     "bkpt #3"
        one     ".word 0xa123"
        one     ".word 0xfe00, 0"
        one     ".word 0xf000, 0xffff"
        one     ".word 0xf050, 0"
        one     ".word 0xf110"
        one     ".word 0xf510"
        one     ".word 0xf558"
        one     ".word 0x06d0, 0"
        one     "trap #0"
        one     "trapv"
        one     "trapvc"
        one     "trapvs.w #1"
        one     "trapt.l #1"
        one     "divu.w %d0,%d1"
        one     "divs.w (%a0)+,%d1"
        one     "divs.l %d0,%d2:%d1"
        one     "chk.w %d1,%d2"
        one     "chk.w %d2,%d1"
        one     "chk2.l (%a0),%d1"
        one     "chk2.l (%a0),%d0"
        one     "bra.w 1f"
        one     "bvs.w 1f"
        one     "bvc.w 1f"
        one     "dbra %d1,1f"
        one     "dbra %d0,1f"
        one     "dbvs %d1,1f"
        one     "jmp 1f"
        one     "pea 1f; rts"
        one     "pea 1f; rtd #0"
        one     "pea 1f; move.w #-1,-(%sp); rtr"
        one     "bsr.w 2f; 2: addq.l #4,%sp"
        one     "move.w %sr,%d0"
        one     "move.w %ccr,%d0"
        one     "move.w #0x1f,%ccr"
        one     "ori.b #1,%ccr"
        one     "ori.w #1,%sr"
        one     "ori.w #0x8000,%sr; nop"
        one     "ori.w #0x4000,%sr; bra.w 1f"
        one     "andi.w #0x3fff,%sr"
        one     "eori.w #0x1000,%sr"
        one     "eori.w #0x2000,%sr"
        one     "move.w #0x3fff,%sr"
        one     "move.l %a0,%usp"
        one     "move.l %usp,%a0"
        one     "movec %vbr,%d0"
        one     "movec %isp,%d0; movec %msp,%d1; movec %usp,%d2"
        one     "movec %d1,%dfc; moves.l %d2,(8,%a0)"
        one     "movec %d1,%sfc; moves.w (8,%a0),%a2"
        one     "movec %d1,%dfc; moves.l %a2,(%a2)+; move.l -(%a2),%d0"
        one     "movec %d1,%dfc; moves.l %a2,-(%a2); move.l (%a2),%d0"
        one     ".word 0x4e7a, 0x0003"
        one     ".word 0x4e7b, 0x0805"
        control sfc
        control dfc
        control cacr
        control caar
        control vbr
        one     "tas (16,%a0)"
        one     "cas.l %d0,%d1,(20,%a0); clr.l (20,%a0)"
        one     "pflusha"
        one     "pmove %tc,(%a0)"
        one     "ptestr #1,(%a0),#0"
        one     "clr.l (%a2); pmove (%a2),%crp"
        one     "frame 0, 0; rte"
        one     "frame 0, 0, 0x0704; rte"
        one     "frame 0, 0, 0xa704; rte"
        one     "frame 2, 1; rte"
        one     "frame 9, 3; rte"
        one     "frame 0, 0; move.w %sr,%d0; frame 1, 0; move.w %d0,(%sp); rte"
        one     "frame 3, 0; rte"
        one     "frame 4, 0; rte"
        one     "frame 7, 0; rte"
        one     "frame 8, 0; rte"
        one     "frame 15, 0; rte"
        one     "frame 0, 0, 0x2704, 1f+1; rte"
        one     "jmp 1f+1"
        one     "jsr 1f+1"
        one     ".word 0x6001"
        one     ".word 0x51c9, 1"
        one     "pea 1f+1; rts"
        one     "jmp (%a1)"
        one     "move.b (%a1),%d0"
        one     "move.l (%a1),%d0"
        one     "move.w %d2,(%a1)"
        one     "addq.l #1,(%a1)"
        one     "tas (%a1)"
        one     "cas.w %d0,%d1,(%a1)"
        one     "movem.l %d1-%d3,(%a1)"
        one     "movec %d1,%sfc; moves.l (%a1),%d0"
        one     "movec %d3,%dfc; moves.b %d4,(%a1)"
        one     "ori.w #0x8000,%sr; stop #0x2700"

        .section .rodata.cases
cases_end:

        .text
        .globl  wait_on_interrupt_stack, wait_on_master_stack
wait_on_interrupt_stack:
        stop    #0x2315
wait_on_master_stack:
        stop    #0x3315
        illegal
