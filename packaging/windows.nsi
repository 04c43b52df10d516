; Installs for one user, and so needs no administrator. build.py defines VERSION, APPLICATION and SETUP.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor lzma
Name "Moveout ${VERSION}"
OutFile "${SETUP}"
; The folder is not the user's to choose, since removal deletes what is in it.
InstallDir "$LOCALAPPDATA\Programs\Moveout"

!define WINDOW "$INSTDIR\moveout-window.exe"
!define CLASSES "Software\Classes"
!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Moveout"
!define TELL_EXPLORER "System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'"

!include MUI2.nsh
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section
  RMDir /r "$INSTDIR\_internal" ; An older version's libraries would be loaded with these.
  SetOutPath "$INSTDIR"
  File /r "${APPLICATION}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  SetOutPath "$DOCUMENTS" ; Where the shortcut starts it, and so its file dialogs.
  CreateShortcut "$SMPROGRAMS\Moveout.lnk" "${WINDOW}"
  WriteRegStr HKCU "${CLASSES}\.moveout" "" "Moveout.Project"
  WriteRegStr HKCU "${CLASSES}\Moveout.Project" "" "Moveout project"
  WriteRegStr HKCU "${CLASSES}\Moveout.Project\DefaultIcon" "" "${WINDOW}"
  WriteRegStr HKCU "${CLASSES}\Moveout.Project\shell\open\command" "" '"${WINDOW}" "%1"'
  WriteRegStr HKCU "${ENTRY}" DisplayName "Moveout"
  WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" DisplayIcon "${WINDOW}"
  WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
  ${TELL_EXPLORER}
SectionEnd

Section Uninstall
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\moveout.exe"
  Delete "${WINDOW}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Moveout.lnk"
  DeleteRegKey HKCU "${CLASSES}\.moveout"
  DeleteRegKey HKCU "${CLASSES}\Moveout.Project"
  DeleteRegKey HKCU "${ENTRY}"
  ${TELL_EXPLORER}
SectionEnd
