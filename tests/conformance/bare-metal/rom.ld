/* Code lies where an Atari TT has its ROM, which on the virt board is RAM. */
ENTRY(from_virt)

MEMORY {
  ram : ORIGIN = 0x00001000, LENGTH = 0x000ff000
  rom : ORIGIN = 0x00e00000, LENGTH = 512K
}

SECTIONS {
  .text : { KEEP(*(.header)) *(.text*) *(.rodata*) . = ALIGN(4); } > rom
  .data : { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > ram AT > rom
  data_image = LOADADDR(.data);
  .bss (NOLOAD) : { *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > ram AT > ram
  /DISCARD/ : { *(.note*) *(.eh_frame) *(.comment) }
}
