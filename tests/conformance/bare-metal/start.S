| The two ways into a bare-metal program, and the two ways out. One image serves Hatari and the virt board.

        .equ    STACK, 0x00400000
        .equ    VIRT_CONSOLE, 0xff008000
        .equ    VIRT_CONTROL, 0xff009004
        .equ    POWER_OFF, 2

        .section .header, "ax"
| What Hatari wants to see at the start of a TOS image.
rom:    bra.s   from_hatari
        .word   0x0306
        .long   from_hatari
        .long   rom
        .space  36

from_hatari:
        moveq   #1,%d7
        bra.s   reset

        .globl  from_virt
from_virt:
        moveq   #0,%d7
reset:  move.w  #0x2700,%sr
        lea     STACK,%sp
        lea     data_image,%a0
        lea     data_start,%a1
1:      cmpa.l  #data_end,%a1
        bcc.s   2f
        move.l  (%a0)+,(%a1)+
        bra.s   1b
2:      cmpa.l  #bss_end,%a1
        bcc.s   3f
        clr.l   (%a1)+
        bra.s   2b
3:      move.b  %d7,on_hatari
        lea     vectors,%a0
        movec   %a0,%vbr
        move.w  #255,%d0
4:      move.l  #unexpected,(%a0)+
        dbra    %d0,4b
        jmp     run_main

        .text
unexpected:
        move.l  %sp,-(%sp)
        jsr     report_exception

| void write_text(const char *text)
        .globl  write_text
write_text:
        tst.b   on_hatari
        bne.s   2f
        move.l  4(%sp),%a0
        moveq   #0,%d0
1:      move.b  (%a0)+,%d0
        beq.s   3f
        move.l  %d0,VIRT_CONSOLE
        bra.s   1b
2:      move.l  4(%sp),-(%sp)
        pea     nf_stderr
        bsr.w   native_feature
        addq.l  #8,%sp
3:      rts

| void power_off(void)
        .globl  power_off
power_off:
        tst.b   on_hatari
        bne.s   1f
        move.l  #POWER_OFF,VIRT_CONTROL
        bra.s   .
1:      clr.l   -(%sp)
        pea     nf_exit
        bsr.w   native_feature

| Takes a feature's name and its argument. Hatari's two opcodes look for theirs above a return address.
native_feature:
        .word   0x7300
        move.l  %d0,4(%sp)
        .word   0x7301
        rts

nf_stderr:
        .asciz  "NF_STDERR"
nf_exit:
        .asciz  "NF_EXIT"

        .comm   on_hatari, 1
