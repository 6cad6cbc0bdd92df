@echo off
rem The `trente` command of the Windows package: the installer's console copy of the program runs it as plain Node.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\..\trente-console.exe" "%~dp0..\app.asar\dist\cli\trente.cjs" %*
exit /b %errorlevel%
