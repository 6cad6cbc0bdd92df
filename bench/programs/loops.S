| Loops whose clocks are counted. Each runs from RAM, on an Atari TT its fast RAM, for TURNS turns and then for twice as
| many, so that the difference is TURNS turns and nothing else. Hatari's debugger reads its own counter at `mark`.

        .equ    LOOPS, 0x01000000
        .equ    DATA, 0x01020000
        .equ    STACK, 0x01040000
        .equ    VIRT_TIME, 0xff006000
        .equ    CLEAR_CACHES, 0x0808

        .macro  loop name
        .text   1
        .long   8f, 9f - first
        .text   2
8:      .asciz  "\name"
        .text   3
        .balign 16
9:
        .endm

        .macro  again
        dbra    %d7,9b
        rts
        .endm

        .text   1
        .balign 4
table:
        .text   3
        .balign 16
| It goes to LOOPS + 0xf0, where it takes no line of the cache from a loop.
mark:   rts
        .balign 16
first:

        loop    "empty"
        again

| Linux's delay loop.
        loop    "delay"
        subq.l  #1,%d7
        bcc.s   9b
        rts

        loop    "registers"
        add.l   %d1,%d0
        move.l  %d0,%d2
        eor.l   %d2,%d3
        subq.l  #1,%d4
        again

        loop    "shifts"
        lsl.l   #3,%d0
        ror.w   #2,%d2
        swap    %d3
        again

        loop    "multiply"
        mulu.w  %d1,%d0
        muls.l  %d1,%d2
        again

        loop    "divide"
        move.l  #123456,%d0
        divu.w  %d1,%d0
        again

        loop    "fill"
        move.l  %d0,(%a1)+
        again

        loop    "sum"
        add.l   (%a0)+,%d0
        again

        loop    "copy"
        move.l  (%a0)+,(%a1)+
        again

        loop    "misaligned copy"
        move.l  1(%a0),2(%a1)
        again

        loop    "count in memory"
        addq.l  #1,8(%a0)
        again

        loop    "indexed"
        move.w  (4,%a0,%d1.w*2),%d0
        cmp.w   #7,%d0
        again

        loop    "branches"
        tst.l   %d1
        beq.s   1f
        bne.s   1f
        nop
1:      again

        loop    "call"
        bsr.s   1f
        again
1:      link    %a6,#-8
        unlk    %a6
        rts

        loop    "MOVEM"
        movem.l %d0-%d3,-(%sp)
        movem.l (%sp)+,%d0-%d3
        again

        loop    "bit field"
        bfextu  (%a0){#3:#9},%d0
        again

last:
        .text   1
        .long   0
        .text   2
line:   .asciz  "%s: %u\n"

        .text   0
        .globl  main
main:   movem.l %d2-%d7/%a2-%a6,-(%sp)
        move.l  %sp,%a5
        lea     STACK,%sp
        lea     mark,%a0
        lea     LOOPS + 0xf0,%a1
1:      move.w  (%a0)+,(%a1)+
        cmp.l   #last,%a0
        bcs.s   1b
        lea     table,%a4
2:      move.l  #TURNS,%d7
        bsr.s   run
        move.l  %d0,-(%sp)
        move.l  #2 * TURNS,%d7
        bsr.s   run
        sub.l   %d0,(%sp)
        neg.l   (%sp)
        move.l  (%a4),-(%sp)
        pea     line
        jsr     print
        lea     12(%sp),%sp
        addq.l  #8,%a4
        tst.l   (%a4)
        bne.s   2b
        move.l  %a5,%sp
        movem.l (%sp)+,%d2-%d7/%a2-%a6
        rts

| Runs the loop at A4 for D7 turns. On the virt board it gives the nanoseconds that went by.
run:    move.l  #CACR + CLEAR_CACHES,%d0
        movec   %d0,%cacr
        move.l  4(%a4),%a2
        add.l   #LOOPS + 0x100,%a2
        lea     DATA,%a0
        lea     DATA + 0x10080,%a1
        moveq   #77,%d1
        bsr.s   now
        move.l  %d0,%d6
        jsr     (%a2)
        bsr.s   now
        sub.l   %d6,%d0
        rts

now:    jsr     LOOPS + 0xf0
        tst.b   on_hatari
        bne.s   1f
        move.l  VIRT_TIME,%d0
1:      rts
