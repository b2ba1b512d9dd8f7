; The per-user Windows installer. tools/installer passes VERSION, SOURCE, ICON and OUTPUT.
!ifdef TARGET
  Target ${TARGET}
!else
  Unicode true
!endif
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Smoltline"
!define FILE_TYPE "Software\Classes\Smoltline.Project"

Name "Smoltline"
OutFile "${OUTPUT}"
RequestExecutionLevel user
InstallDir "$LOCALAPPDATA\Programs\Smoltline"
SetCompressor /SOLID lzma
ManifestDPIAware true
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Smoltline"
VIAddVersionKey FileDescription "Smoltline installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\smoltline.exe"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Removes only what an installer put there, so a project saved in this folder survives.
!macro RemoveProgram
  IfFileExists "$INSTDIR\smoltline.exe" 0 removed
  retry:
    ClearErrors
    Delete "$INSTDIR\smoltline.exe"
    IfErrors 0 closed
    MessageBox MB_RETRYCANCEL "Smoltline is running. Save your work and close it, then press Retry." /SD IDCANCEL IDRETRY retry
    Abort
  closed:
    Delete "$INSTDIR\smoltline-cli.exe"
    RMDir /r "$INSTDIR\_internal"
    RMDir /r "$INSTDIR\licences"
  removed:
!macroend

Section
  ; An older version's libraries must not be left beside the new ones.
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${SOURCE}"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Smoltline.lnk" "$INSTDIR\smoltline.exe"

  WriteRegStr HKCU "Software\Classes\.smoltline" "" "Smoltline.Project"
  WriteRegStr HKCU "${FILE_TYPE}" "" "Smoltline project"
  WriteRegStr HKCU "${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\smoltline.exe,0"
  WriteRegStr HKCU "${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\smoltline.exe" "%1"'

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Smoltline"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\smoltline.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Smoltline.lnk"
  DeleteRegKey HKCU "Software\Classes\.smoltline"
  DeleteRegKey HKCU "${FILE_TYPE}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
SectionEnd
