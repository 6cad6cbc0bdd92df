| What translation.c does with an address in A0, whose page begins at A1, in the space that D0 names.
| MMUSR goes to D1, what was read to D2, and a fault's special status word to D3.

        .section .rodata.searches
        .balign 4
        .globl  searches, accesses, accesses_end, note_fault
searches:
        .irp    level, 1, 2, 3, 4, 5, 6, 7
        .section .rodata.searches
        .long   1f
        .text
1:      ptestw  %d0,(%a0),#\level,%a2
        bra.w   report
        .endr

        .macro  access name, writes, code
        .section .rodata.names
1:      .asciz  "\name"
        .section .rodata.accesses
        .long   1b, \writes, 2f
        .text
2:      movec   %d0,%sfc
        movec   %d0,%dfc
        \code
        bra.w   test_atc
        .endm

        .section .rodata.accesses
        .balign 4
accesses:
        access  "read", 0, "moves.l (%a0),%d2"
        access  "write", 1, "moves.l %d0,(%a0)"
        access  "read and write", 1, "moves.l (%a0),%d2; moves.l %d0,(%a0)"
        access  "ploadr", 0, "ploadr %sfc,(%a0)"
        access  "ploadw", 1, "ploadw %dfc,(%a0)"
        access  "read and flush", 0, "moves.l (%a0),%d2; pflush #1,#3,(%a0)"
        access  "read and flush all pages", 0, "moves.l (%a0),%d2; pflush #4,#5"
        access  "add", 1, "addq.l #1,(%a0)"
        access  "tas", 1, "tas (%a0)"
        .section .rodata.accesses
accesses_end:

        .text
note_fault:
        move.w  10(%sp),%d3
test_atc:
        ptestr  %d0,(%a1),#0
report: pmove   %psr,status
        move.w  status,%d1
        trap    #15

        .lcomm  status, 2
