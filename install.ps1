<#
.SYNOPSIS
Installs the betasheet add-in for Excel, for the current user. It needs no administrator.

If you are reading this in Notepad, or PowerShell said that running scripts is disabled or that this
file is not digitally signed, open PowerShell in this folder and type:

    powershell -ExecutionPolicy Bypass -File .\install.ps1

That applies to the one command, and changes no setting. docs\reference\excel-installer.md has the rest.

.PARAMETER Python
The python.exe to build on. By default one is looked for, and failing that downloaded with uv.

.PARAMETER Wheels
A folder with the packages of windows-versions.txt. Nothing is then downloaded.

.PARAMETER SkipSelfTest
Does not start Excel at the end.

.PARAMETER CheckOnly
Prints what to ask IT for, if anything, and changes nothing.

.PARAMETER Uninstall
Removes everything that this script installed.
#>
#Requires -Version 5.1
# No CmdletBinding: with it, -File refuses a script that AppLocker or App Control has been told to allow.
param([string]$Python, [string]$Wheels, [switch]$SkipSelfTest, [switch]$CheckOnly, [switch]$Uninstall)
$UnknownOptions = @($args)

Set-StrictMode -Version 2.0
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'

$AcceptedPythons = '3.11', '3.12', '3.13', '3.14'
$DownloadedPython = 'cpython-3.12-windows-x86_64-none'
$UvArchive = 'https://github.com/astral-sh/uv/releases/download/0.13.15/uv-x86_64-pc-windows-msvc.zip'
$TemplateBeta = 1.1755

$Root = Join-Path $env:LOCALAPPDATA 'betasheet'
$Environments = Join-Path $Root 'environments'
$Pointer = Join-Path $Root 'current.ini'
$Commands = Join-Path $Root 'bin'
$XlStart = Join-Path $env:APPDATA 'Microsoft\Excel\XLSTART'
$Addin = Join-Path $XlStart 'betasheet.xlam'
$Shortcuts = @{
    calc = Join-Path $env:APPDATA 'Microsoft\Windows\SendTo\betasheet - calculate.lnk'
    report = Join-Path $env:APPDATA 'Microsoft\Windows\SendTo\betasheet - report.lnk'
}
$DownloadedAddin = Join-Path $PSScriptRoot 'addin\betasheet.xlam'
$PolicyFile = 'python\betasheet\hosts\excel\doctor\policies.json'

#region Windows. The tests replace this part, and nothing else.

$Platform = 'win-amd64'
$ScriptsFolder = 'Scripts'
$Exe = '.exe'
$PythonInDownload = 'python.exe'

function Get-RegisteredPython {
    foreach ($hive in 'HKCU:', 'HKLM:') {
        Get-Item -Path "$hive\Software\Python\*\*\InstallPath" -ErrorAction SilentlyContinue |
            ForEach-Object { $_.GetValue('ExecutablePath') }
    }
}

function Get-RegistryValues([string]$Key) {
    $path = $Key -replace '^(HK..)', '$1:'
    $values = @{}
    if (-not (Test-Path -LiteralPath $path -ErrorAction SilentlyContinue)) { return $values }
    try {
        $entries = Get-ItemProperty -LiteralPath $path
        foreach ($name in (Get-Item -LiteralPath $path).Property) { $values[$name] = $entries.$name }
    } catch { return @{} } # Only an administrator may read some of Defender's keys.
    $values
}

function Get-Shortcut([string]$Environment, [string]$Command) {
    , [Convert]::FromBase64String((Invoke-InstallingStep $Environment 'shortcut', $Command))
}

function Wait-ExcelClosed([int]$Seconds) {
    $session = (Get-Process -Id $PID).SessionId
    $open = @(Get-Process -Name EXCEL -ErrorAction SilentlyContinue | Where-Object SessionId -eq $session)
    if ($open) { $open | Wait-Process -Timeout $Seconds -ErrorAction SilentlyContinue }
    -not ($open | Where-Object { -not $_.HasExited })
}

function Get-UserPath {
    (Get-Item -Path HKCU:\Environment).GetValue('Path', '', 'DoNotExpandEnvironmentNames')
}

function Set-UserPath([string]$Value) {
    # SetEnvironmentVariable would spoil entries such as %USERPROFILE%, but it does tell Explorer of a change.
    Set-ItemProperty -Path HKCU:\Environment -Name Path -Value $Value -Type ExpandString
    [Environment]::SetEnvironmentVariable('BETASHEET_REFRESH', [NullString]::Value, 'User')
}

function Get-Download([string]$Address) {
    [Net.ServicePointManager]::SecurityProtocol = [Net.ServicePointManager]::SecurityProtocol -bor 'Tls12'
    $client = New-Object Net.WebClient
    $client.Proxy.Credentials = [Net.CredentialCache]::DefaultCredentials
    , $client.DownloadData($Address)
}

#endregion

#region Policy. It follows doctor\policies.py, and must also run in constrained language mode.

function Get-Settings($Policies) {
    $enforcement = (Get-RegistryValues $Policies.applocker)['enforcementmode']
    $settings = @{ applocker = @{ Key = $Policies.applocker; Value = $enforcement } }
    foreach ($setting in $Policies.office_settings) {
        foreach ($office in $Policies.office_policies + $Policies.office_own) {
            $key = "$office\$($setting.key)"
            $value = (Get-RegistryValues $key)[$setting.name]
            if ($null -ne $value) { $settings[$setting.name] = @{ Key = $key; Value = $value }; break }
        }
    }
    foreach ($key in $Policies.defender_own, $Policies.defender_intune, $Policies.defender_policy) {
        $modes = Get-RegistryValues "$key\Rules"
        if ($key -eq $Policies.defender_intune) {
            $modes = @{}
            foreach ($pair in "$((Get-RegistryValues $key)['asrrules'])" -split '\|') {
                if ($pair -match '([\da-f-]+)=(\d+)') { $modes[$Matches[1]] = $Matches[2] }
            }
        }
        foreach ($rule in $modes.Keys) { $settings[$rule] = @{ Key = $key; Value = $modes[$rule] } }
    }
    $settings
}

function Get-SettingValue($Settings, [string]$Name) {
    if ($Settings[$Name]) { "$($Settings[$Name].Value)" } else { '' }
}

# Whether a path in a list of IT's, where * stands for any one name, takes in this path.
function Test-Covered([string]$Listed, [string]$Path, [bool]$WithSubfolders) {
    $pattern = [regex]::Escape(($Listed.Replace('/', '\') -replace '\\\*?$')).Replace('\*', '[^\\]*')
    $end = if ($WithSubfolders) { '(\\|$)' } else { '$' }
    $pattern -and $Path.Replace('/', '\') -match "^$pattern$end"
}

function Test-ListedLocation($Policies) {
    foreach ($office in $Policies.office_policies) {
        foreach ($key in $Policies.trusted_locations) {
            foreach ($location in 1..20 | ForEach-Object { Get-RegistryValues "$office\$key\Location$_" }) {
                $path = "$($location['path'])"
                foreach ($variable in [regex]::Matches($path, '%\w+%') | ForEach-Object { "$_" }) {
                    $item = Get-Item -LiteralPath "Env:$($variable.Trim('%'))" -ErrorAction SilentlyContinue
                    if ($item) { $path = $path.Replace($variable, $item.Value) }
                }
                if (Test-Covered $path $XlStart ("$($location['allowsubfolders'])" -eq '1')) { return $true }
            }
        }
    }
    $false
}

function Test-Excluded($Policies, [string]$Rule, [string]$Path) {
    $paths = @("$((Get-RegistryValues $Policies.defender_intune)['asronlyexclusions'])" -split '\|')
    foreach ($key in $Policies.defender_own, $Policies.defender_policy) {
        $paths += @((Get-RegistryValues "$key\ASROnlyExclusions").Keys)
        $paths += "$((Get-RegistryValues "$key\ASROnlyPerRuleExclusions")[$Rule])" -split '[>|]'
    }
    [bool]($paths | Where-Object { Test-Covered $_ $Path $true })
}

# Each setting that may stop the add-in, as the doctor words it.
function Get-Obstacles([bool]$Signed) {
    $policies = Get-Content -LiteralPath (Join-Path $PSScriptRoot $PolicyFile) -Raw | ConvertFrom-Json
    $settings = Get-Settings $policies
    $macros = Get-SettingValue $settings 'vbawarnings'
    $onlyListed = (Get-SettingValue $settings 'allow user locations') -eq '0'
    $listed = $onlyListed -and (Test-ListedLocation $policies)
    $exempt = @{
        signed = $Signed
        listed = $listed
        trusted = (Get-SettingValue $settings 'alllocationsdisabled') -ne '1' -and ($listed -or -not $onlyListed)
        macros_run = $macros -eq '1' -or ($Signed -and $macros -ne '4')
        running = $false
    }
    foreach ($rule in $policies.rules) {
        $value = Get-SettingValue $settings $rule.setting
        if ($value -notin $rule.values) { continue }
        $exempt['home_excluded'] = Test-Excluded $policies $rule.setting $Root
        $exempt['addin_excluded'] = Test-Excluded $policies $rule.setting $Addin
        if ($rule.unless | Where-Object { $exempt[$_] }) { continue }
        $key = $settings[$rule.setting].Key
        $request = $policies.requests.($rule.ask).Replace('{home}', $Root).Replace('{xlstart}', $XlStart)
        $fix = "Ask IT to $($request.Replace('{addin}', $Addin))."
        if ($key -like "$($policies.office_own)\*") { $fix = $policies.own_fix }
        "$($rule.fact)`nThe setting is $($rule.setting)=$value, in $key.`n$fix"
    }
}

function Test-Signed([string]$Path) {
    # A zip file holds the names of its parts as plain text.
    (Test-Path -LiteralPath $Path -PathType Leaf) -and
        (Select-String -LiteralPath $Path -Pattern 'xl/vbaProjectSignature\w*\.bin' -Quiet -ErrorAction Ignore)
}

# Prints what to ask IT for, and returns whether there was anything.
function Show-Obstacles {
    $obstacles = @(Get-Obstacles ((Test-Signed $DownloadedAddin) -or (Test-Signed $Addin)))
    if ($ExecutionContext.SessionState.LanguageMode -ne 'FullLanguage') {
        $obstacles += "AppLocker or App Control keeps PowerShell in constrained language mode.`n" +
            "Ask IT to sign or allow $PSCommandPath, and to allow the programs, DLLs and scripts in $Root, " +
            'and those of the Python that it is built on.'
    }
    if (-not $obstacles) {
        Write-Host 'No policy that we know of stops the add-in.'
        return $false
    }
    Write-Host "These settings may stop the add-in. Copy the requests to IT, with docs\reference\excel-installer.md.`n"
    foreach ($obstacle in $obstacles) { Write-Host "$obstacle`n" -ForegroundColor Yellow }
    $true
}

#endregion

# No argument may hold a double quote or end in a backslash: PowerShell 5.1 does not escape them.
function Invoke-Program([string]$Program, [string[]]$Arguments) {
    $ErrorActionPreference = 'Continue' # or 5.1 stops at the first line that a program writes to stderr
    $lines = @(& $Program @Arguments 2>&1)
    $output = @($lines | Where-Object { $_ -is [string] })
    if ($LASTEXITCODE -ne 0) { throw (($lines | ForEach-Object { "$_" } | Select-Object -Last 40) -join "`n") }
    $output -join "`n"
}

function Invoke-Step([scriptblock]$Step, [string]$Advice) {
    try { & $Step } catch { throw "$Advice`n$($_.Exception.Message)" }
}

# A virus scanner, or an Excel that is closing, holds a file for a moment.
function Invoke-Patiently([scriptblock]$Action) {
    foreach ($attempt in 1..4) {
        try { return & $Action } catch { Start-Sleep -Milliseconds (250 * $attempt) }
    }
    & $Action
}

function Read-File([string]$Path) {
    if ([IO.File]::Exists($Path)) { , [IO.File]::ReadAllBytes($Path) }
}

# Written as bytes, so that a file does not take on the read-only or downloaded mark of its source.
function Write-File([string]$Path, [byte[]]$Bytes) {
    $null = [IO.Directory]::CreateDirectory([IO.Path]::GetDirectoryName($Path))
    Invoke-Patiently { [IO.File]::WriteAllBytes($Path, $Bytes) }
}

function Remove-Folder([string]$Path) {
    Invoke-Patiently { if ([IO.Directory]::Exists($Path)) { [IO.Directory]::Delete($Path, $true) } }
}

function Get-FullPath([string]$Path, [string]$Option) {
    if (-not (Test-Path -LiteralPath $Path)) { throw "$Option names $Path, which does not exist." }
    Convert-Path -LiteralPath $Path
}

# betasheet is only ever run through this. Managed machines refuse the unsigned launchers that pip makes.
function Get-Interpreter([string]$Environment) {
    [IO.Path]::Combine($Environment, $ScriptsFolder, "python$Exe")
}

function Invoke-InstallingStep([string]$Environment, [string[]]$Arguments) {
    Invoke-Program (Get-Interpreter $Environment) (@('-I', '-m', 'betasheet.hosts.excel.installing') + $Arguments)
}

# It writes straight to the window, as a pipe would spoil a path that has accents. Returns whether all is well.
function Invoke-Doctor([string]$Environment) {
    Write-Host "`nbetasheet doctor:"
    $start = New-Object Diagnostics.ProcessStartInfo (Get-Interpreter $Environment), '-I -m betasheet doctor'
    $start.UseShellExecute = $false
    $doctor = [Diagnostics.Process]::Start($start)
    $doctor.WaitForExit()
    $doctor.ExitCode -eq 0
}

function Confirm-ExcelClosed {
    if (Wait-ExcelClosed 1) { return }
    Write-Host 'Excel is open. Save your work and close it, or end it in Task Manager if it has no window...'
    if (Wait-ExcelClosed 300) { return }
    throw 'Excel is still open. Close it, and run this again.'
}

function Get-PythonObjection([string]$Path) {
    # The Store's stub opens the Store when it is run, and its real Python hides the files that it writes.
    $store = 'it is the Microsoft Store''s'
    if ($Path -match '[\\/]WindowsApps[\\/]') { return $store }
    $probe = 'import ctypes, ensurepip, ssl, sys, sysconfig as c, venv; ' +
    'print(''%d.%d'' % sys.version_info[:2], c.get_platform(), sys.implementation.name, ' +
    'bool(c.get_config_var(''Py_GIL_DISABLED'')), ''WindowsApps'' in sys.base_prefix)'
    try { $facts = -split (Invoke-Program $Path '-I', '-c', $probe) } catch { $facts = @() }
    if ($facts.Count -ne 5) { return 'it does not run, or lacks venv, pip, ssl or ctypes' }
    if ($facts[4] -eq 'True') { return $store }
    if ($facts[0] -notin $AcceptedPythons) { return "it is version $($facts[0])" }
    if ($facts[1] -ne $Platform) { return "it is built for $($facts[1]), not $Platform" }
    if ($facts[2] -ne 'cpython' -or $facts[3] -eq 'True') { return 'it is not the standard build' }
}

function Get-DownloadedPython {
    Get-ChildItem -LiteralPath (Join-Path $Root 'python') -Filter 'cpython-*' -ErrorAction SilentlyContinue |
        ForEach-Object { Join-Path $_.FullName $PythonInDownload }
}

function Select-Python([string[]]$Candidates) {
    foreach ($path in $Candidates | Where-Object { $_ } | Select-Object -Unique) {
        $objection = Get-PythonObjection $path
        if (-not $objection) { return $path }
        Write-Host "Not using ${path}: $objection."
    }
}

function Install-Python {
    $archive = Get-Download $UvArchive
    $published = (-split [Text.Encoding]::ASCII.GetString((Get-Download "$UvArchive.sha256")))[0]
    $folder = Join-Path $Root 'uv'
    $zip = Join-Path $folder 'uv.zip'
    Remove-Folder $folder
    try {
        Write-File $zip $archive
        if ((Get-FileHash -LiteralPath $zip).Hash -ne $published) { throw 'The download of uv is damaged.' }
        Add-Type -AssemblyName System.IO.Compression.FileSystem
        [IO.Compression.ZipFile]::ExtractToDirectory($zip, $folder)
        $null = Invoke-Program (Join-Path $folder "uv$Exe") @(
            'python', 'install', $DownloadedPython, '--install-dir', (Join-Path $Root 'python'),
            '--reinstall', '--no-bin', '--no-registry', '--no-config', '--no-cache', '--system-certs')
    } finally { Remove-Folder $folder }
}

function Find-Python {
    $wanted = "64-bit Python $($AcceptedPythons[0]) to $($AcceptedPythons[-1])"
    $advice = "Install $wanted from python.org, for yourself only, and run this again."
    if ($Python) {
        $path = Get-FullPath $Python '-Python'
        $objection = Get-PythonObjection $path
        if ($objection) { throw "$path cannot be used: $objection. Give -Python the python.exe of $wanted." }
        return $path
    }
    $onPath = Get-Command -Name "python$Exe" -CommandType Application -All -ErrorAction SilentlyContinue
    $found = Select-Python (@(Get-DownloadedPython) + @(Get-RegisteredPython) + @($onPath | ForEach-Object Path))
    if ($found) { return $found }
    if ($Wheels) { throw "No Python was found, and -Wheels downloads nothing. $advice" }
    Write-Host 'No suitable Python was found. Downloading a private one...'
    Invoke-Step { Install-Python } "Python could not be downloaded. $advice"
    $found = Select-Python @(Get-DownloadedPython)
    if (-not $found) { throw "The downloaded Python does not run here. $advice" }
    $found
}

function New-Environment([string]$Environment) {
    $pip = '-I', '-m', 'pip', 'install', '--quiet', '--no-deps', '--no-user', '--disable-pip-version-check'
    $from = @()
    $advice = 'The packages could not be downloaded. Check the connection, or use -Wheels: see docs\reference\excel-installer.md.'
    if ($Wheels) {
        $from = '--no-index', '--find-links', (Join-Path (Get-FullPath $Wheels '-Wheels') '.')
        $advice = "$Wheels lacks a package, or its wheels are for another Python. See docs\reference\excel-installer.md."
    }
    $base = Find-Python
    Write-Host "Installing with $base. This takes a few minutes..."
    Invoke-Step { $null = Invoke-Program $base '-I', '-m', 'venv', $Environment } (
        "$Environment could not be made. If a policy blocked it, ask IT to allow the programs and DLLs in $Root.")
    $interpreter = Get-Interpreter $Environment
    $versions = Join-Path $Environment 'windows-versions.txt'
    Write-File $versions ([IO.File]::ReadAllBytes((Join-Path $PSScriptRoot 'windows-versions.txt')))
    $pinned = '--only-binary', ':all:', '-r', $versions
    Invoke-Step { $null = Invoke-Program $interpreter ($pip + $from + $pinned) } $advice
    # This also builds the manual, with the packages just installed.
    # pip is given a wheel and not this folder, whose name it misreads if that ends in brackets.
    $build = 'import os, sys, hatchling.build as b; os.chdir(sys.argv[1]); print(b.build_wheel(sys.argv[2]))'
    Invoke-Step {
        $wheel = Invoke-Program $interpreter '-I', '-c', $build, (Join-Path $PSScriptRoot '.'), $Environment
        $null = Invoke-Program $interpreter ($pip + '--no-index', (Join-Path $Environment $wheel))
    } 'betasheet could not be installed from this folder. Unpack the whole download again.'
    Invoke-Step { $null = Invoke-InstallingStep $Environment 'library' } 'msvcp140.dll could not be put in place.'
}

function Test-Environment([string]$Environment) {
    $book = Join-Path $PSScriptRoot 'workbooks\basal-heave.xlsx'
    $results = Invoke-Program (Get-Interpreter $Environment) '-I', '-m', 'betasheet', 'calc', $book, '--json' |
        ConvertFrom-Json
    $beta = $results.names.beta
    if (-not ([Math]::Abs([double]$beta - $TemplateBeta) -lt 0.00005)) { throw "It gave $beta, not $TemplateBeta." }
}

# The files that say which environment is in use, each with what it must hold.
function Get-SwitchFiles([string]$Environment) {
    $name = [IO.Path]::GetFileName($Environment)
    # The path is relative, as a batch file is read in a code page that may lack the letters of the user's name.
    $command = "@`"%~dp0..\environments\$name\Scripts\python.exe`" -I -m betasheet %*`r`n"
    $files = [ordered]@{
        $Pointer = [Text.Encoding]::ASCII.GetBytes("[betasheet]`r`nenvironment=$name`r`n")
        $Addin = [Convert]::FromBase64String((Invoke-InstallingStep $Environment 'addin', $Addin))
        (Join-Path $Commands 'betasheet.cmd') = [Text.Encoding]::ASCII.GetBytes($command)
    }
    foreach ($key in $Shortcuts.Keys) { $files[$Shortcuts[$key]] = Get-Shortcut $Environment $key }
    # Release 0.1.0 left pip's launcher here, having run it. Users' scripts may name it, so it is kept current.
    $launcher = Join-Path $Commands "betasheet$Exe"
    if ([IO.File]::Exists($launcher)) {
        $files[$launcher] = Read-File ([IO.Path]::Combine($Environment, $ScriptsFolder, "betasheet$Exe"))
    }
    $files
}

# Stops before a signed add-in that policy allows is replaced by an unsigned one that it does not.
function Confirm-SignatureNotNeeded([byte[]]$New) {
    if (-not (Test-Signed $Addin) -or (Test-Signed $DownloadedAddin) -or "$(Read-File $Addin)" -eq "$New") { return }
    if (@(Get-Obstacles $false).Count -gt @(Get-Obstacles $true).Count) {
        throw ('The installed add-in is signed, as policy requires, but its code is not this version''s. ' +
            "Ask IT to sign the VBA project of $DownloadedAddin, and run this again. " +
            'To go on without a signature, run this with -Uninstall first.')
    }
    Write-Host 'The installed add-in is signed, but its code is not this version''s. The new one is not signed.'
}

function Set-CommandOnPath([bool]$Wanted) {
    $entries = @((Get-UserPath) -split ';' | Where-Object { $_ })
    if (($entries -contains $Commands) -eq $Wanted) { return }
    $entries = @($entries | Where-Object { $_ -ne $Commands })
    if ($Wanted) { $entries += $Commands }
    Set-UserPath ($entries -join ';')
}

# Starts Excel as a person would, so that it must load the add-in from XLSTART. Returns "ok: ..." or "error: ...".
function Invoke-SelfTest([string]$Environment) {
    try {
        Invoke-Program (Get-Interpreter $Environment) '-I', '-m', 'betasheet.hosts.excel.doctor.self_test'
    } catch { "error: The test could not be run. $($_.Exception.Message)" }
}

function Confirm-WholeDownload {
    foreach ($name in 'pyproject.toml', 'windows-versions.txt', 'workbooks\basal-heave.xlsx', $PolicyFile) {
        if (-not (Test-Path -LiteralPath (Join-Path $PSScriptRoot $name))) {
            throw "$name is not beside install.ps1. Unpack the whole download, and run install.ps1 from there."
        }
    }
}

# Returns whether the test in Excel and the doctor both passed.
function Install-Betasheet([bool]$HasObstacles) {
    if ($HasObstacles) { Write-Host 'Installing all the same, as the Send To shortcuts need no macros.' }
    Confirm-ExcelClosed
    $upgrade = [IO.File]::Exists($Pointer)
    $environment = Join-Path $Environments ([Guid]::NewGuid().ToString('N').Substring(0, 8))
    $before = [ordered]@{}
    $keep = $false
    $verdict = 'skipped'
    try {
        New-Environment $environment
        Invoke-Step { Test-Environment $environment } 'The new installation does not calculate the template.'
        $files = Get-SwitchFiles $environment
        Confirm-SignatureNotNeeded $files[$Addin]
        Confirm-ExcelClosed
        # A failure in Excel undoes only an upgrade, and not that if policy stops the old version too.
        $mustPass = $upgrade -and -not $SkipSelfTest
        if ($mustPass -and $HasObstacles) {
            Write-Host 'Testing the version that you have in Excel, which will open and close...'
            $mustPass = (Invoke-SelfTest $environment) -match '^ok'
            Confirm-ExcelClosed
        }
        foreach ($path in $files.Keys) {
            $before[$path] = Read-File $path
            if ("$($before[$path])" -eq "$($files[$path])") { continue }
            Invoke-Step { Write-File $path $files[$path] } "$path could not be written."
        }
        Invoke-Step { Set-CommandOnPath $true } "$Commands could not be added to your PATH."
        if (-not $SkipSelfTest) {
            Write-Host 'Testing it in Excel, which will open and close. Answer anything that it asks...'
            $verdict = Invoke-SelfTest $environment
        }
        if ($mustPass -and $verdict -notmatch '^ok') {
            $null = Invoke-Doctor $environment
            throw "The test in Excel failed. $verdict`nSee docs\reference\troubleshooting.md."
        }
        $keep = $true
    } finally {
        if (-not $keep) { Undo-Install $environment $before $upgrade }
    }
    Get-ChildItem -LiteralPath $Environments -Directory | Where-Object Name -ne ([IO.Path]::GetFileName($environment)) |
        ForEach-Object { Remove-Unused $_.FullName }
    $passed = $verdict -match '^(ok|skipped)'
    Show-Outcome $environment $verdict $passed
    (Invoke-Doctor $environment) -and $passed
}

function Show-Outcome([string]$Environment, [string]$Verdict, [bool]$Passed) {
    Write-Host "The test in Excel: $Verdict"
    if ($Passed) {
        Write-Host 'betasheet is installed. Open Excel, and look for the betasheet tab.'
    } else {
        $text = 'betasheet is installed, but does not work in Excel yet. See below, and docs\reference\troubleshooting.md.'
        Write-Host $text -ForegroundColor Red
    }
    Write-Host 'Without macros: right-click a saved workbook, and choose Send to, then "betasheet - calculate".'
    Write-Host 'To run the doctor again, type:'
    Write-Host "    & '$((Get-Interpreter $Environment).Replace("'", "''"))' -I -m betasheet doctor"
}

function Remove-Unused([string]$Environment) {
    try { Remove-Folder $Environment } catch { Write-Host "$Environment is in use. The next run will remove it." }
}

function Undo-Install([string]$Environment, $Before, [bool]$Upgrade) {
    if ($Before.Count) { $null = Wait-ExcelClosed 30 }
    foreach ($path in $Before.Keys) {
        $old = $Before[$path]
        if ("$(Read-File $path)" -eq "$old") { continue }
        if ($null -eq $old) { [IO.File]::Delete($path) } else { Write-File $path $old }
    }
    Remove-Unused $Environment
    if ($Upgrade) { Write-Host 'The version that you had before is still installed.' }
}

function Uninstall-Betasheet {
    Confirm-ExcelClosed
    foreach ($path in @($Addin) + @($Shortcuts.Values)) {
        if ([IO.File]::Exists($path)) { Invoke-Patiently { [IO.File]::Delete($path) } }
    }
    Set-CommandOnPath $false
    Invoke-Step { Remove-Folder $Root } "$Root is in use. Close whatever runs betasheet, and run this again."
    Write-Host 'betasheet is uninstalled. Your workbooks have not been touched.'
}

function Invoke-Installer {
    try {
        if ($UnknownOptions) { throw "install.ps1 has no option $($UnknownOptions[0]). See docs\reference\excel-installer.md." }
        if ($CheckOnly -and $Uninstall) { throw 'Give -CheckOnly or -Uninstall, and not both.' }
        $hasObstacles = $false
        if (-not $Uninstall) {
            Confirm-WholeDownload
            $hasObstacles = Show-Obstacles
            if ($CheckOnly) { return [int]$hasObstacles }
        }
        if ($ExecutionContext.SessionState.LanguageMode -ne 'FullLanguage') {
            throw 'Nothing was changed, as PowerShell is restricted. Ask IT to allow this script: see docs\reference\excel-installer.md.'
        }
        if ($Uninstall) { Uninstall-Betasheet } elseif (-not (Install-Betasheet $hasObstacles)) { return 1 }
        0
    } catch {
        Write-Host $_.Exception.Message -ForegroundColor Red
        1
    }
}

if ($MyInvocation.InvocationName -ne '.') { exit (Invoke-Installer) }
