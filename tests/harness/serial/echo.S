/* Sends back all that comes to the goldfish port of the virt board, and sleeps in between. */
	.equ	PIC_ENABLE, 0xff000010
	.equ	BYTES_READY, 0xff008004
	.equ	COMMAND, 0xff008008
	.equ	DATA_POINTER, 0xff008010
	.equ	DATA_LENGTH, 0xff008014
	.equ	INT_ENABLE, 1
	.equ	WRITE_BUFFER, 2
	.equ	READ_BUFFER, 3
	.equ	LEVEL_1_VECTOR, 0x64
	.equ	BUFFER, 0x10000

	.globl	_start
_start:	lea	BUFFER, %sp
	move.l	#echo, LEVEL_1_VECTOR
	move.l	#BUFFER, DATA_POINTER
	move.l	#0x80000000, PIC_ENABLE
	move.l	#INT_ENABLE, COMMAND
1:	stop	#0x2000
	bra	1b

echo:	move.l	BYTES_READY, %d0
	beq	2f
	move.l	%d0, DATA_LENGTH
	move.l	#READ_BUFFER, COMMAND
	move.l	#WRITE_BUFFER, COMMAND
2:	rte
