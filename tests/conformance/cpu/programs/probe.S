        .equ    USP, 60
        .equ    ISP, 64
        .equ    MSP, 68
        .equ    PC, 72
        .equ    SR, 76

        .text
        .globl  probe, resume_probe, caught
probe:  movem.l %d2-%d7/%a2-%a6,-(%sp)
        move.l  %sp,own_stack
        lea     before,%a0
        move.l  ISP(%a0),%sp
        clr.w   -(%sp)
        move.l  PC(%a0),-(%sp)
        move.w  SR(%a0),-(%sp)
        bra.s   enter

resume_probe:
        movem.l %d2-%d7/%a2-%a6,-(%sp)
        move.l  %sp,own_stack
        lea     after,%a0
        move.l  ISP(%a0),%sp
enter:  move.l  MSP(%a0),%d0
        movec   %d0,%msp
        move.l  USP(%a0),%d0
        movec   %d0,%usp
        pmove   probe_tc,%tc
        movem.l (%a0),%d0-%d7/%a0-%a6
        rte

| The handler of every exception.
caught: move.w  %sr,after+SR
        move.w  #0x2700,%sr
        pmove   zero,%tc
        movem.l %d0-%d7/%a0-%a6,after
        lea     after,%a0
        move.l  %sp,ISP(%a0)
        movec   %msp,%d0
        move.l  %d0,MSP(%a0)
        movec   %usp,%d0
        move.l  %d0,USP(%a0)
        move.l  own_stack,%sp
        movem.l (%sp)+,%d2-%d7/%a2-%a6
        rts

        .lcomm  own_stack, 4
        .lcomm  zero, 4
