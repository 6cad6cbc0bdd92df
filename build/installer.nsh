!include LogicLib.nsh

; Gives the user the `trente` command. WindowsApps is on every user's PATH, so PATH itself is left alone.
!define TRENTE_COMMAND "$LOCALAPPDATA\Microsoft\WindowsApps\trente.cmd"
!define TRENTE_CONSOLE "$INSTDIR\trente-console.exe"

; From the PE format: where a file gives its header's offset, the subsystem's offset in that header, and the console's.
!define PE_HEADER_POINTER 60
!define PE_SUBSYSTEM 92
!define PE_CONSOLE 3

; Windows gives keys only to a console program, and one word of the header makes the difference. The copy is made here,
; since it would double the download.
!macro makeConsoleProgram
  CopyFiles /SILENT "$INSTDIR\Trente.exe" "${TRENTE_CONSOLE}"
  FileOpen $0 "${TRENTE_CONSOLE}" a
  FileSeek $0 ${PE_HEADER_POINTER}
  FileReadWord $0 $1
  IntOp $1 $1 + ${PE_SUBSYSTEM}
  FileSeek $0 $1
  FileWriteWord $0 ${PE_CONSOLE}
  FileClose $0
!macroend

; cmd reads a batch file in the OEM code page, which may lack letters of the user's name. So the usual folder is named by
; its variable, and only another is spelt out.
!macro writeCommand
  StrLen $1 "$LOCALAPPDATA\"
  StrCpy $2 "$INSTDIR" $1
  ${If} $2 == "$LOCALAPPDATA\"
    StrCpy $2 "$INSTDIR" "" $1
    StrCpy $2 "%LOCALAPPDATA%\$2"
  ${Else}
    StrCpy $2 "$INSTDIR"
  ${EndIf}
  StrCpy $2 '@"$2\resources\bin\trente.cmd" %*$\r$\n'
  System::Alloc ${NSIS_MAX_STRLEN}
  Pop $3
  System::Call 'kernel32::WideCharToMultiByte(i 1, i 0, w r2, i -1, p r3, i ${NSIS_MAX_STRLEN}, p 0, p 0) i .r1' ; CP_OEMCP
  IntOp $1 $1 - 1
  CreateDirectory "$LOCALAPPDATA\Microsoft\WindowsApps"
  FileOpen $0 "${TRENTE_COMMAND}" w
  System::Call 'kernel32::WriteFile(p r0, p r3, i r1, *i, p 0)'
  FileClose $0
  System::Free $3
!macroend

!macro customInstall
  !insertmacro makeConsoleProgram
  !insertmacro writeCommand
!macroend

!macro customUnInstall
  Delete "${TRENTE_COMMAND}"
  Delete "${TRENTE_CONSOLE}"
!macroend
