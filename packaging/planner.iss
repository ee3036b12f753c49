; Inno Setup's recipe for the Windows installer. build.py runs it.
[Setup]
AppId=Planner
AppName=Planner
AppVersion={#Version}
DefaultDirName={autopf}\Planner
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
UninstallDisplayIcon={app}\planner-window.exe
OutputDir=..\dist
OutputBaseFilename=Planner-{#Version}-setup
SolidCompression=yes

[InstallDelete]
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\dist\planner\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Planner"; Filename: "{app}\planner-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.plan\OpenWithProgids"; ValueType: string; ValueName: "Planner.Project"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\Planner.Project"; ValueType: string; ValueData: "Planner project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Planner.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\planner-window.exe,0"
Root: HKA; Subkey: "Software\Classes\Planner.Project\shell\open\command"; ValueType: string; ValueData: """{app}\planner-window.exe"" ""%1"""

[Run]
Filename: "{app}\planner-window.exe"; Description: "Start Planner"; Flags: postinstall nowait skipifsilent
