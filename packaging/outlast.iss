; The Windows installer, for Inno Setup 6.3 or later. bundle.py defines Version, Authors, App and Icon.

[Setup]
AppId=Outlast
AppName=Outlast
AppVersion={#Version}
AppPublisher={#Authors}
VersionInfoVersion={#Version}
DefaultDirName={autopf}\Outlast
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
SetupIconFile={#Icon}
UninstallDisplayIcon={app}\outlast.exe
SolidCompression=yes
WizardStyle=modern
#ifdef Sign
SignTool=sign
SignedUninstaller=yes
#endif
[Tasks]
Name: desktopicon; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; An older version's libraries must not be left among the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#App}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Outlast"; Filename: "{app}\outlast.exe"
Name: "{autodesktop}\Outlast"; Filename: "{app}\outlast.exe"; Tasks: desktopicon

[Registry]
Root: HKA; Subkey: "Software\Classes\.outlast"; ValueType: string; ValueData: "Outlast.Plan"; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKA; Subkey: "Software\Classes\Outlast.Plan"; ValueType: string; ValueData: "Outlast plan"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Outlast.Plan\DefaultIcon"; ValueType: string; ValueData: "{app}\outlast.exe,0"
Root: HKA; Subkey: "Software\Classes\Outlast.Plan\shell\open\command"; ValueType: string; ValueData: """{app}\outlast.exe"" ""%1"""

[Run]
Filename: "{app}\outlast.exe"; Description: "{cm:LaunchProgram,Outlast}"; Flags: postinstall nowait skipifsilent
